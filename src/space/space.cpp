#include "whittle/space.hpp"

#include "mesh/labels.hpp"
#include "petsc/sorting.hpp"
#include "space/layouts/layouts.hpp"
#include "space/point_map.hpp"

namespace whittle {
namespace {

FunctionSpace space_of(DM dm, const SpaceOptions& options) {
  if (dm == nullptr) throw InputError("the DM is null");
  if (has_type(dm, DMDA)) return space_of_dmda(dm, options);
  if (has_type(dm, DMPLEX)) return space_of_plex(dm, options);
  throw InputError("the DM must be a DMPlex or a DMDA");
}

Handle<Mat> on_entries(const FunctionSpace& space, PetscInt rows, MatrixEntries at_nodes) {
  return space.layout()->taking_entries(
      make_sparse(space.mesh().comm(), rows, space.basis().size(), std::move(at_nodes)));
}

void add_row(PetscInt row, const std::vector<PetscInt>& nodes, const std::vector<double>& weights,
             MatrixEntries& entries) {
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (weights[i] != 0) entries.add(row, nodes[i], weights[i]);
  }
}

}  // namespace

Space::Space(std::shared_ptr<const FunctionSpace> space) : space_(std::move(space)) {}

Space::Space(DM dm, const SpaceOptions& options)
    : space_(std::make_shared<FunctionSpace>(space_of(dm, options))) {}

Space::Space(MPI_Comm comm, const DofMap& dofs)
    : space_(std::make_shared<FunctionSpace>(space_of_dof_map(comm, dofs))) {}

MPI_Comm Space::comm() const {
  return space_->mesh().comm();
}

Element Space::element() const {
  return space_->basis().element();
}

int Space::dimension() const {
  return space_->mesh().dimension;
}

int Space::space_dimension() const {
  return space_->mesh().space_dimension;
}

std::array<Point, 2> Space::bounding_box() const {
  return {space_->mesh().box().low, space_->mesh().box().high};
}

PetscInt Space::local_size() const {
  return space_->layout()->local_entries();
}

PetscInt Space::size() const {
  return reduce(comm(), local_size(), MPI_SUM);
}

Handle<Vec> Space::create_vector() const {
  Handle<Vec> vector;
  check(VecCreate(comm(), vector.put()));
  check(VecSetSizes(vector, local_size(), PETSC_DETERMINE));
  check(VecSetType(vector, VECSTANDARD));
  return vector;
}

std::vector<Point> Space::points() const {
  return space_->layout()->to_entries(space_->basis().points(), {NAN, NAN, NAN});
}

std::vector<PetscInt> Space::file_order() const {
  const std::vector<std::int64_t> keys =
      space_->layout()->to_entries(space_->basis().keys(), INT64_MAX);
  const std::vector<PetscInt> entries = global_indices(comm(), local_size());
  std::vector<SortKey> sort_keys(keys.size());
  for (std::size_t i = 0; i < keys.size(); ++i)
    sort_keys[i] = {static_cast<double>(keys[i]), static_cast<double>(entries[i])};
  const std::vector<std::int64_t> places = sorted_places(comm(), sort_keys);
  return {places.begin(), places.end()};
}

Space Space::region(const std::string& label) const {
  return FunctionSpace::as_space(space_->region(label).space);
}

Handle<Vec> Space::interpolate(const Field& field) const {
  Handle<Vec> vector = create_vector();
  set_values(vector, space_->layout()->to_entries(
                         space_->at_nodes({field.given() ? field : 0, "the field"}), 0.0));
  return vector;
}

Handle<Mat> Space::point_values(const std::vector<Point>& points, std::vector<bool>* inside) const {
  const Mesh& mesh = space_->mesh();
  for (Point point : points) {
    if (is_surface(mesh) && std::isnan(point[2])) point[2] = 0;  // To be found from x and y.
    require_sign(norm(point), Sign::any, "a point");
  }
  if (inside != nullptr) inside->clear();
  const std::vector<Location> locations =
      inside != nullptr ? space_->basis().locations_of(points) : locate_inside(mesh, points);
  MatrixEntries entries;
  std::vector<Point> found;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Location& location = locations[i];
    if (inside != nullptr) inside->push_back(location.rank != Location::outside);
    if (location.rank == rank_of(comm())) {
      add_row(count_of(found), space_->basis().nodes_of(mesh.parent_of(location.cell)),
              space_->basis().values_at(location), entries);
    }
    if (location.rank != Location::outside) found.push_back(points[i]);
  }
  Handle<Mat> map = on_entries(*space_, count_of(found), std::move(entries));
  attach_points(map, found);
  return map;
}

Handle<Mat> Space::region_averages(const std::vector<std::string>& labels) const {
  const Mesh& mesh = space_->mesh();
  MatrixEntries entries;
  for (PetscInt row = 0; row < count_of(labels); ++row) {
    space_->require_labels();
    const std::vector<bool> chosen = cells_labelled(space_->labelled(), mesh, labels[row]);
    const auto first = static_cast<std::ptrdiff_t>(entries.values.size());
    for (std::size_t simplex = 0; simplex < chosen.size(); ++simplex) {
      const std::size_t cell = mesh.parent_of(simplex);
      if (!chosen[simplex] || (simplex > 0 && cell == mesh.parent_of(simplex - 1))) continue;
      add_row(row, space_->basis().nodes_of(cell), space_->basis().integrals_over(cell), entries);
    }
    const auto weights = entries.values.begin() + first;
    const double measure =
        reduce(comm(), std::accumulate(weights, entries.values.end(), 0.0), MPI_SUM);
    std::for_each(weights, entries.values.end(), [measure](double& weight) { weight /= measure; });
  }
  return on_entries(*space_, count_of(labels), std::move(entries));
}

Handle<Vec> nodal_values(DM dm, const Field& field) {
  const Handle<Vec> values = Space(dm).interpolate(field);
  Handle<Vec> vector;
  check(DMCreateGlobalVector(dm, vector.put()));
  set_values(vector, values_of(values));
  return vector;
}

}  // namespace whittle
