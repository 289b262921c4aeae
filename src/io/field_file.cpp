#include "io/field_file.hpp"

#include <set>

#include "io/files.hpp"
#include "io/formats/xdmf_share.hpp"
#include "io/markers.hpp"
#include "io/row_matching.hpp"
#include "mesh/averaging.hpp"
#include "mesh/cell_order.hpp"
#include "mesh/file_order.hpp"
#include "mesh/globe.hpp"
#include "mesh/merging.hpp"
#include "mesh/projection.hpp"
#include "petsc/index_lookup.hpp"
#include "petsc/objects.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

using Evidence = RowMatch::Evidence;

const Table::Column* cell_keys(const Table& table) {
  return !table.columns.empty() && table.columns[0].name == "cell" ? table.columns.data() : nullptr;
}

const Table::Column& chosen_column(const Table& table, const FieldSource& source) {
  if (!source.column.empty()) return table.column(source.column);
  const std::set<const Table::Column*> places{table.find("node"), cell_keys(table),
                                              place_column(table, 0), place_column(table, 1),
                                              place_column(table, 2)};
  std::vector<const Table::Column*> candidates;
  for (const Table::Column& column : table.columns) {
    // An unnamed column beside named ones is a row index, or the result of a trailing separator.
    if (places.count(&column) == 0 && column.name.empty() != table.has_header())
      candidates.push_back(&column);
  }
  if (count_of(candidates) != source.components) {
    throw InputError(quote_path(table.path) + " must have " + std::to_string(source.components) +
                     " column(s) of values, and has " + table.listed() +
                     (source.components == 1 ? "; choose one with FILE:COLUMN" : ""));
  }
  return *candidates[source.component];
}

const std::vector<double>& chosen_values(const Table& table, const FieldSource& source) {
  return table.numbers(chosen_column(table, source));
}

/// What a table's rows may stand for.
struct RowKinds {
  bool vertices = true;
  bool cells = true;
};

std::pair<Table, RowKinds> read_field_table(const FieldSource& source) {
  Table table = read_table(source.path);
  const std::set<std::string> with_meshes{".vtu", ".pvtu", ".xdmf", ".xmf"};
  if (with_meshes.count(extension_of(source.path)) == 0) {
    const bool by_cell = cell_keys(table) != nullptr;
    const RowKinds kinds{!by_cell, by_cell || table.find("node") == nullptr};
    return {std::move(table), kinds};
  }
  const bool has_point_arrays = table.find("x") != nullptr;
  const bool is_named = !source.column.empty() && !parse_number<int>(source.column);
  if (has_point_arrays && (!is_named || table.find(source.column) != nullptr))
    return {std::move(table), RowKinds{true, false}};
  Table on_cells = read_cell_table(source.path);
  if (has_point_arrays && on_cells.find(source.column) == nullptr) {
    throw InputError(quote_path(source.path) + " has no array " + quote(source.column) +
                     "; it has " + table.listed() +
                     (on_cells.columns.empty() ? "" : ", and on its cells " + on_cells.listed()));
  }
  return {std::move(on_cells), RowKinds{false, true}};
}

/// Collective.
std::vector<MeshSite> vertex_sites(const Mesh& mesh) {
  std::vector<double> sizes(mesh.points.size(), Box::far);
  for (std::size_t index = 0; index < mesh.given_count(); ++index) {
    const Polytope cell = mesh.given(index);
    const double size = box_of(mesh, cell).diagonal();
    for (int i = 0; i < corner_count(cell); ++i) sizes[cell[i]] = std::min(sizes[cell[i]], size);
  }
  sizes = mesh.combined(sizes, MPI_MIN);
  std::vector<MeshSite> sites(mesh.owned_count());
  for (std::size_t i = 0; i < sites.size(); ++i)
    sites[i] = {mesh.names[i].order, mesh.names[i].tag, mesh.points[i], 0.02 * sizes[i]};
  return sites;
}

/// Collective. Their reach is long, since programs differ on where a cell's centre is.
std::vector<MeshSite> cell_sites(const Mesh& mesh) {
  const std::vector<std::int64_t> orders = cell_orders_of(mesh);
  std::vector<MeshSite> sites(orders.size());
  for (std::size_t i = 0; i < sites.size(); ++i) {
    const Polytope cell = mesh.given(i);
    sites[i] = {orders[i], orders[i] + 1, mesh.centroid(cell), 0.2 * box_of(mesh, cell).diagonal()};
  }
  return sites;
}

/// Collective. The rows in the mesh's own file: a periodic one lists the images too.
std::int64_t listed_vertices(const Mesh& mesh) {
  std::int64_t listed = 0;
  for (const VertexName& name : mesh.names) listed = std::max(listed, name.order + 1);
  return reduce(mesh.comm(), listed, MPI_MAX);
}

/// Collective. From the first rank's table, the values at this rank's vertices or cells.
RowMatch match_with(const Mesh& mesh, const Table& table, const FieldSource& source, bool by_cell) {
  const std::vector<MeshSite> own = by_cell ? cell_sites(mesh) : vertex_sites(mesh);
  const AllToAll exchange(mesh.comm(), std::vector<int>(own.size(), 0));
  MeshSites sites{exchange.send(own), by_cell ? 0 : listed_vertices(mesh), mesh.space_dimension,
                  lies_on_globe(mesh)};
  for (const MeshSite& site : sites.all) sites.listed = std::max(sites.listed, site.order + 1);
  RowMatch match;
  on_first_rank(mesh.comm(), [&] {
    match = match_rows(table, chosen_values(table, source),
                       by_cell ? cell_keys(table) : table.find("node"), sites);
  });
  broadcast(mesh.comm(), match.evidence);
  if (match.evidence != Evidence::none) match.values = exchange.reply(match.values);
  return match;
}

/// Collective. The better of the two matches. Only the first rank has the table.
MeshValues values_from(const Mesh& mesh, const Table& table, const FieldSource& source,
                       RowKinds kinds) {
  std::int64_t rows = 0;
  on_first_rank(mesh.comm(), [&] {
    rows = count_of(chosen_values(table, source));
    warn_of_doubts(table, chosen_column(table, source), false);
  });
  broadcast(mesh.comm(), rows);
  RowMatch on_vertices = kinds.vertices ? match_with(mesh, table, source, false) : RowMatch();
  const bool is_settled = on_vertices.evidence == Evidence::located ||
                          (on_vertices.evidence == Evidence::counted && rows != mesh.total_cells());
  RowMatch on_cells =
      kinds.cells && !is_settled ? match_with(mesh, table, source, true) : RowMatch();

  const bool by_cell = !kinds.vertices || on_cells.evidence > on_vertices.evidence;
  RowMatch& match = by_cell ? on_cells : on_vertices;
  const std::string file = quote_path(source.path);
  on_first_rank(mesh.comm(), [&] {
    if (match.evidence != Evidence::none) return;
    const std::string vertices = std::to_string(mesh.total_vertices()) + " vertices";
    const std::string cells = std::to_string(mesh.total_cells()) + " cells";
    if (rows == (by_cell ? mesh.total_cells() : mesh.total_vertices()))
      throw InputError(file + " has " + match.objection);
    throw InputError(file + " has " + std::to_string(rows) + " values, but the mesh has " +
                     (by_cell ? cells : vertices + (kinds.cells ? " and " + cells : "")) +
                     (match.objection.empty() ? "" : "; it has " + match.objection));
  });
  if (match.evidence == Evidence::contradicted) {
    warn(mesh.comm(), file + " has " + match.objection +
                          ", so its coordinates are ignored, and its rows are taken as they are " +
                          "numbered or listed; check that it belongs to this mesh");
  }
  if (on_cells.evidence == on_vertices.evidence) {
    warn(mesh.comm(), "the mesh has as many cells as vertices, and " + file +
                          " is taken to be on the vertices; a first column 'node' or 'cell' says " +
                          "which is meant");
  }
  return {by_cell, std::move(match.values)};
}

/// Collective. Each rank reads its own rows, if the file has the mesh's vertices in their order.
std::optional<std::vector<double>> read_in_parallel(const Mesh& mesh, const FieldSource& source) {
  MPI_Comm comm = mesh.comm();
  const std::optional<XdmfRun> run =
      source.components == 1 ? read_xdmf_run(comm, source.path, source.column) : std::nullopt;
  if (!run || reduce(comm, count_of(run->values), MPI_SUM) != listed_vertices(mesh))
    return std::nullopt;
  const std::vector<MeshSite> sites = vertex_sites(mesh);
  std::vector<PetscInt> orders(sites.size());
  for (std::size_t i = 0; i < orders.size(); ++i) orders[i] = static_cast<PetscInt>(sites[i].order);
  const IndexLookup rows(comm, run->values.size(), orders);
  std::vector<Point> points = rows.look_up(run->points);
  bool in_order = true;
  for (std::size_t i = 0; i < points.size(); ++i) {
    std::fill(points[i].begin() + mesh.space_dimension, points[i].end(), 0);
    in_order = in_order && norm(points[i] - sites[i].point) <= same_place * sites[i].reach;
  }
  if (any_rank(comm, !in_order)) return std::nullopt;
  return rows.look_up(run->values);
}

}  // namespace

MeshValues read_mesh_field(const Mesh& mesh, const FieldSource& source) {
  if (auto values = read_in_parallel(mesh, source)) return {false, std::move(*values)};
  Table table;
  RowKinds kinds;
  on_first_rank(mesh.comm(), [&] { std::tie(table, kinds) = read_field_table(source); });
  broadcast(mesh.comm(), kinds);
  return values_from(mesh, table, source, kinds);
}

std::vector<double> read_facet_field(const Mesh& mesh, const std::vector<BoundaryFacet>& facets,
                                     const FieldSource& source) {
  const FileOrder order(mesh, facets);
  Table table;
  std::vector<double> values;
  bool by_vertex = false;
  on_first_rank(mesh.comm(), [&] {
    table = read_table(source.path);
    values = chosen_values(table, source);
    const bool fits_vertices = count_of(values) == mesh.total_vertices();
    const bool has_places = place_column(table, 0) != nullptr;
    const bool is_beta = table.find("beta") != nullptr;
    by_vertex = values.size() == order.size() ? fits_vertices && !is_beta
                                              : fits_vertices || (has_places && !is_beta);
    if (by_vertex) return;
    if (values.size() == order.size())
      return warn_of_doubts(table, chosen_column(table, source), false);
    throw InputError(quote_path(source.path) + " has " + std::to_string(values.size()) +
                     " values, but the mesh has " + std::to_string(order.size()) +
                     " boundary facets and " + std::to_string(mesh.total_vertices()) + " vertices");
  });
  if (!any_rank(mesh.comm(), by_vertex)) return order.scatter(values);
  return facet_means(mesh, facets, values_from(mesh, table, source, {true, false}).values);
}

}  // namespace whittle
