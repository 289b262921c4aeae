#include "io/output/field_output.hpp"

#include <tuple>

#include "io/output/raster_grid.hpp"
#include "mesh/cell_order.hpp"
#include "mesh/polytopes.hpp"
#include "petsc/objects.hpp"
#include "petsc/sorting.hpp"

namespace whittle {
namespace {

struct Vertex {
  VertexName name;
  Point point;

  /// A periodic image may have its original's name.
  bool operator<(const Vertex& other) const {
    return std::tie(name.order, point) < std::tie(other.name.order, other.point);
  }
};

std::vector<Polytope> oriented_cells(const Cells& mesh) {
  std::vector<Polytope> cells = mesh.all_given();
  for (Polytope& cell : cells) cell = positively_oriented(mesh, cell);
  return cells;
}

}  // namespace

int FieldOutput::writer_of(std::int64_t order) const {
  return sink_->is_parallel() ? static_cast<int>(order * size_of(comm_) / orders_) : 0;
}

// Every rank offers the vertices that it has, and the writer picks one of each to send the values.
std::vector<PetscInt> FieldOutput::place_vertices(const MeshData& mesh) {
  for (const VertexName& name : mesh.names) orders_ = std::max(orders_, name.order + 1);
  orders_ = reduce(comm_, orders_, MPI_MAX);
  std::vector<Vertex> vertices;
  std::vector<int> writers;
  for (PetscInt vertex = 0; vertex < count_of(mesh.points); ++vertex) {
    vertices.push_back({mesh.names[vertex], mesh.points[vertex]});
    writers.push_back(writer_of(mesh.names[vertex].order));
  }
  const AllToAll exchange(comm_, writers);
  vertices = exchange.send(vertices);

  struct Answer {
    PetscInt place;
    bool sends;
  };
  std::vector<Answer> answers(vertices.size());
  const Vertex* previous = nullptr;
  for (const PetscInt i : sequence_of(vertices)) {
    const bool is_new = previous == nullptr || *previous < vertices[i];
    if (is_new) {
      sites_.points.push_back(vertices[i].point);
      sites_.tags.push_back(vertices[i].name.tag);
    }
    answers[i] = {count_of(sites_.points) - 1, is_new};
    previous = &vertices[i];
  }
  const PetscInt offset = sum_before(comm_, count_of(sites_.points));
  std::vector<PetscInt> slots;
  for (Answer& answer : answers) {
    if (answer.sends) slots.push_back(answer.place);
    answer.place += offset;
  }
  answers = exchange.reply(answers);

  std::vector<PetscInt> places(answers.size());
  std::vector<PetscInt> sources;
  std::vector<int> destinations;
  for (PetscInt i = 0; i < count_of(answers); ++i) {
    places[i] = answers[i].place;
    if (!answers[i].sends) continue;
    sources.push_back(i);
    destinations.push_back(writers[i]);
  }
  route_.emplace(Route{std::move(sources), AllToAll(comm_, destinations), std::move(slots)});
  return places;
}

// Without orders, they go by their highest vertices, which for facets is as in a FileOrder.
void FieldOutput::place_cells(std::vector<Polytope> cells, const std::vector<PetscInt>& places,
                              const std::optional<std::vector<std::int64_t>>& orders) {
  std::vector<SortKey> leading(cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) {
    cells[i] = renumbered(cells[i], places);
    leading[i] = {static_cast<double>(
        orders ? (*orders)[i] : *std::max_element(cells[i].begin(), cells[i].end()))};
  }
  const std::vector<int> writers =
      sink_->is_parallel() ? sorting_ranks(comm_, leading) : std::vector(cells.size(), 0);
  const AllToAll exchange(comm_, writers);
  cells = exchange.send(cells);
  const std::vector<std::int64_t> arrived =
      orders ? exchange.send(*orders) : std::vector<std::int64_t>();
  std::vector<Polytope> keys(cells.size());
  std::transform(cells.begin(), cells.end(), keys.begin(),
                 [](const Polytope& cell) { return sorted(cell); });
  const std::vector<PetscInt> sequence = orders ? sequence_of(arrived) : sequence_of(keys);
  std::vector<PetscInt> slots(cells.size());
  for (PetscInt slot = 0; slot < count_of(sequence); ++slot) {
    slots[sequence[slot]] = slot;
    keys[slot] = cells[sequence[slot]];
  }
  sites_.set_given(std::move(keys));
  if (!sites_.on_cells) return;
  std::vector<PetscInt> sources(writers.size());
  std::iota(sources.begin(), sources.end(), 0);
  route_.emplace(Route{std::move(sources), exchange, std::move(slots)});
  sites_.tags.resize(cells.size());
  for (PetscInt slot = 0; slot < count_of(sequence); ++slot)
    sites_.tags[slot] = 1 + (orders ? arrived[sequence[slot]] : slot);
}

void FieldOutput::require_suitable(const Mesh& mesh) const {
  if (!is_raster_) return;
  require_area(mesh);
  Box box = chart_ ? Box() : mesh.box();
  for (std::size_t i = 0; chart_ && i < mesh.points.size(); ++i)
    box.include(chart_->unbroken.of(mesh.points[i]));
  box = whole_box(comm_, box);
  on_first_rank(comm_, [&] { const RasterGrid trial(box, cell_size_, chart_.has_value()); });
}

std::optional<FlatMesh> FieldOutput::start_sites(const MeshData& mesh, bool on_cells,
                                                 bool keeps_seam) {
  sites_ = {{mesh.dimension, chart_ ? 2 : mesh.space_dimension, {}, {}}, on_cells, {}};
  if (!chart_) return std::nullopt;
  sites_.longitudes = sink_->is_map() ? chart_->unbroken : chart_->given;
  return flattened(mesh, *sites_.longitudes,
                   sink_->is_map() || (keeps_seam && chart_->has_seam && sink_->needs_cells()));
}

void FieldOutput::begin_at_vertices(const Mesh& mesh, const FieldNames& names) {
  mesh_ = &mesh;
  const std::optional<FlatMesh> flat = start_sites(mesh, false);
  const MeshData& written = flat ? static_cast<const MeshData&>(*flat) : mesh;
  const std::vector<PetscInt> places = place_vertices(written);
  if (flat) {
    for (PetscInt& source : route_->sources) source = flat->vertices[source];
  }
  if (sink_->needs_cells()) place_cells(oriented_cells(written), places);
  sink_->begin(sites_, names);
}

void FieldOutput::begin_on_cells(const Mesh& mesh, const FieldNames& names) {
  const std::optional<FlatMesh> flat = start_sites(mesh, true);
  const MeshData& written = flat ? static_cast<const MeshData&>(*flat) : mesh;
  sites_.tag_name = "cell";
  const std::vector<PetscInt> places = place_vertices(written);
  place_cells(oriented_cells(written), places, cell_orders_of(mesh));
  sink_->begin(sites_, names);
}

void FieldOutput::begin_on_facets(const MeshData& facets, const FieldNames& names) {
  // Images would change the facets' order, by which they are read back.
  const std::optional<FlatMesh> flat = start_sites(facets, true, false);
  const MeshData& written = flat ? *flat : facets;
  place_cells(written.all_given(), place_vertices(written));
  sink_->begin(sites_, names);
}

void FieldOutput::begin_at_points(const Sites& points, PetscInt own_count,
                                  const FieldNames& names) {
  sites_ = rank_of(comm_) == 0 ? points : Sites{{0, points.space_dimension, {}, {}}, false, {}};
  if (chart_) sites_.longitudes = chart_->unbroken;
  if (chart_ && sink_->is_map()) {
    for (Point& point : sites_.points) point[0] = chart_->unbroken.wrapped(point[0]);
  }
  Route route{std::vector<PetscInt>(own_count), AllToAll(comm_, std::vector(own_count, 0)),
              std::vector<PetscInt>(sites_.points.size())};
  std::iota(route.sources.begin(), route.sources.end(), 0);
  std::iota(route.slots.begin(), route.slots.end(), 0);
  route_.emplace(std::move(route));
  sink_->begin(sites_, names);
}

void FieldOutput::add(ConstColumns fields) {
  std::vector<double> outgoing(route_->sources.size());
  std::vector<double> ordered(route_->slots.size());
  for (PetscInt column = 0; column < fields.count; ++column) {
    std::vector<double> values(fields[column], fields[column] + fields.rows);
    if (mesh_ != nullptr) values = mesh_->with_copies(std::move(values));
    for (std::size_t i = 0; i < outgoing.size(); ++i) outgoing[i] = values[route_->sources[i]];
    values = route_->exchange.send(outgoing);
    for (std::size_t i = 0; i < ordered.size(); ++i) ordered[route_->slots[i]] = values[i];
    sink_->add(ordered);
  }
}

}  // namespace whittle
