#include "io/field_file.hpp"

#include <set>
#include <unordered_map>

#include "io/files.hpp"
#include "io/formats/xdmf_share.hpp"
#include "io/table.hpp"
#include "mesh/averaging.hpp"
#include "mesh/file_order.hpp"
#include "petsc/directory.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

const std::vector<double>& chosen_values(const Table& table, const FieldSource& source) {
  if (!source.column.empty()) return table.numbers(table.column(source.column));
  const std::set<std::string> places{"node", "x", "y", "z"};
  std::vector<const Table::Column*> candidates;
  for (const Table::Column& column : table.columns) {
    // An unnamed column beside named ones is a row index, or the result of a trailing separator.
    if (places.count(column.name) == 0 && column.name.empty() != table.has_header())
      candidates.push_back(&column);
  }
  if (count_of(candidates) != source.components) {
    throw InputError(quote_path(table.path) + " must have " + std::to_string(source.components) +
                     " column(s) of values, and has " + table.listed() +
                     (source.components == 1 ? "; choose one with FILE:COLUMN" : ""));
  }
  return table.numbers(*candidates[source.component]);
}

std::vector<double> in_vertex_order(const Table& table, const FieldSource& source,
                                    const std::vector<VertexName>& names, std::size_t listed) {
  const std::vector<double>& values = chosen_values(table, source);
  const std::string file = quote_path(table.path);
  const Table::Column* nodes = table.find("node");
  if (values.size() != names.size() && values.size() != listed) {
    throw InputError(file + " has " + std::to_string(values.size()) + " values, but the mesh has " +
                     std::to_string(names.size()) + " vertices");
  }
  if (nodes == nullptr) {
    std::vector<double> originals(names.size());
    for (std::size_t i = 0; i < names.size(); ++i)
      originals[i] = values[values.size() == listed ? names[i].order : i];
    return originals;
  }

  std::unordered_map<double, double> value_of;
  const std::vector<double>& tags = table.numbers(*nodes);
  for (std::size_t row = 0; row < values.size(); ++row) value_of[tags[row]] = values[row];
  std::vector<double> ordered;
  for (const VertexName& name : names) {
    const auto found = value_of.find(static_cast<double>(name.tag));
    if (found == value_of.end()) {
      throw InputError(file + " has no row for node " + std::to_string(name.tag));
    }
    ordered.push_back(found->second);
  }
  return ordered;
}

}  // namespace

std::vector<double> read_vertex_field(const Mesh& mesh, const FieldSource& source) {
  // A file of a periodic mesh lists the images too.
  std::int64_t listed = 0;
  for (const VertexName& name : mesh.names) listed = std::max(listed, name.order + 1);
  listed = reduce(mesh.comm(), listed, MPI_MAX);
  const auto run = source.components == 1 ? read_xdmf_run(mesh.comm(), source.path, source.column)
                                          : std::nullopt;
  if (run && reduce(mesh.comm(), count_of(*run), MPI_SUM) == listed) {
    std::vector<PetscInt> orders(mesh.owned_count());
    for (std::size_t i = 0; i < orders.size(); ++i)
      orders[i] = static_cast<PetscInt>(mesh.names[i].order);
    return Directory(mesh.comm(), run->size(), orders).look_up(*run);
  }

  const FileOrder order(mesh);
  const std::vector<VertexName> names =
      order.gather(std::vector(mesh.names.begin(), mesh.names.begin() + mesh.owned_count()));
  std::vector<double> values;
  on_first_rank(mesh.comm(),
                [&] { values = in_vertex_order(read_table(source.path), source, names, listed); });
  return order.scatter(values);
}

std::vector<double> read_facet_field(const Mesh& mesh, const std::vector<BoundaryFacet>& facets,
                                     const FieldSource& source) {
  const FileOrder order(mesh, facets);
  std::vector<double> values;
  bool by_vertex = false;
  on_first_rank(mesh.comm(), [&] {
    const Table table = read_table(source.path);
    values = chosen_values(table, source);
    const bool as_written = values.size() == order.size() && table.find("beta") != nullptr;
    by_vertex = count_of(values) == mesh.total_vertices() && !as_written;
    if (by_vertex || values.size() == order.size()) return;
    throw InputError(quote_path(source.path) + " has " + std::to_string(values.size()) +
                     " values, but the mesh has " + std::to_string(order.size()) +
                     " boundary facets and " + std::to_string(mesh.total_vertices()) + " vertices");
  });
  if (!any_rank(mesh.comm(), by_vertex)) return order.scatter(values);

  return facet_means(mesh, facets, read_vertex_field(mesh, source));
}

}  // namespace whittle
