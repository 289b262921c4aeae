#include "space/field_reader.hpp"

#include "io/field_file.hpp"
#include "mesh/averaging.hpp"
#include "mesh/labels.hpp"
#include "mesh/plex_reading.hpp"
#include "petsc/objects.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

template <class Source>
const Source* source_of(const NamedField& field) {
  return std::get_if<Source>(&field.field.source());
}

FieldSource file_source(const NamedField& field) {
  const Field::File& file = *source_of<Field::File>(field);
  return {file.path, file.column, field.component, field.components};
}

/// `members` says which of `count` things have a label.
template <class Members>
std::vector<double> by_label(const NamedField& field, std::size_t count, const Members& members) {
  const Field::ByLabel& source = *source_of<Field::ByLabel>(field);
  if (source.elsewhere) require_sign(*source.elsewhere, field.sign, field.name);
  std::vector<double> values(count, source.elsewhere.value_or(NAN));
  for (const auto& [label, value] : source.values) {
    require_sign(value, field.sign, field.name);
    const std::vector<bool> labelled = members(label);
    for (std::size_t i = 0; i < count; ++i) values[i] = labelled[i] ? value : values[i];
  }
  return values;
}

/// Collective.
MeshValues values_in(Vec vector, const Mesh& mesh, const std::string& name) {
  std::vector<double> values = vector != nullptr ? values_of(vector) : std::vector<double>();
  DM layout = nullptr;
  if (vector != nullptr) check(VecGetDM(vector, &layout));
  const bool has_layout = !any_rank(mesh.comm(), layout == nullptr || !has_type(layout, DMPLEX));
  if (const auto entries = has_layout ? cell_entries(layout) : std::nullopt) {
    if (any_rank(mesh.comm(), entries->size() != mesh.given_count()))
      throw InputError(name + " is a vector on the cells of another mesh");
    const PetscInt first = sum_before(mesh.comm(), count_of(values));
    MeshValues on_cells{true, {}};
    for (const PetscInt entry : *entries) on_cells.values.push_back(values.at(entry - first));
    return on_cells;
  }
  const bool by_vertex = !any_rank(mesh.comm(), count_of(values) != mesh.owned_count());
  const bool by_cell = !any_rank(mesh.comm(), values.size() != mesh.given_count());
  if (!by_vertex && !by_cell) {
    throw InputError(
        name + " has the wrong length: it must be one of the space's, or have an entry for " +
        "each of the " + std::to_string(mesh.total_vertices()) + " vertices, or for each of the " +
        std::to_string(mesh.total_cells()) + " cells, on the ranks that own them");
  }
  if (by_vertex && by_cell && !has_layout) {
    warn(mesh.comm(), "the mesh has as many cells as vertices, and " + name +
                          " is taken to be on the vertices; a vector from DMCreateGlobalVector() " +
                          "says which is meant");
  }
  return {!by_vertex, std::move(values)};
}

std::vector<double> on_simplices(const Mesh& mesh, const std::vector<double>& on_given) {
  std::vector<double> values(mesh.cells.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = on_given[mesh.parent_of(i)];
  return values;
}

}  // namespace

std::vector<double> FieldReader::labelled_cells(const NamedField& field) const {
  const std::vector<double> by_simplex =
      by_label(field, mesh_.cells.size(),
               [&](const std::string& label) { return cells_labelled(dm_, mesh_, label); });
  if (any_rank(mesh_.comm(), std::any_of(by_simplex.begin(), by_simplex.end(),
                                         [](double x) { return std::isnan(x); }))) {
    throw InputError(field.name +
                     " leaves some cells without a value; name their labels too, or "
                     "add a value without a label for the rest");
  }
  std::vector<double> values(mesh_.given_count());
  for (std::size_t i = 0; i < by_simplex.size(); ++i) values[mesh_.parent_of(i)] = by_simplex[i];
  return values;
}

MeshValues FieldReader::as_given(const NamedField& field) const {
  if (source_of<Field::ByLabel>(field) != nullptr) return {true, labelled_cells(field)};
  const Vec* vector = source_of<Vec>(field);
  std::optional<MeshValues> on_space =
      vector != nullptr && read_vector_ ? read_vector_(*vector) : std::nullopt;
  MeshValues given = on_space            ? std::move(*on_space)
                     : vector != nullptr ? values_in(*vector, mesh_, field.name)
                                         : read_mesh_field(mesh_, file_source(field));
  given.values = field.checked(mesh_.comm(), std::move(given.values));
  return given;
}

std::vector<double> FieldReader::at_vertices(const NamedField& field) const {
  if (!field.is_listed())
    return field.sampled(mesh_.comm(), mesh_.owned_count(),
                         [&](std::size_t i) { return mesh_.points[i]; });
  MeshValues given = as_given(field);
  return given.by_cell ? vertex_means(mesh_, on_simplices(mesh_, given.values))
                       : std::move(given.values);
}

PerCell<double> FieldReader::at_cells(const NamedField& field) const {
  const std::size_t count = mesh_.cells.size();
  const auto centroid = [&](std::size_t i) { return mesh_.simplex(mesh_.cells[i]).centroid(); };
  if (source_of<double>(field) != nullptr)
    return PerCell<double>(field.sampled(mesh_.comm(), 1, centroid).front());
  if (!field.is_listed()) return PerCell<double>(field.sampled(mesh_.comm(), count, centroid));

  MeshValues given = as_given(field);
  if (given.by_cell) return PerCell<double>(on_simplices(mesh_, given.values));
  const std::vector<double> at_corners = mesh_.with_copies(std::move(given.values));
  std::vector<double> values(count);
  for (std::size_t i = 0; i < count; ++i) values[i] = mean_over(mesh_.cells[i], at_corners);
  return PerCell<double>(std::move(values));
}

std::optional<std::vector<double>> FieldReader::on_given_cells(const NamedField& field) const {
  if (!field.field.given() || !field.is_listed()) return std::nullopt;
  MeshValues given = as_given(field);
  if (!given.by_cell) return std::nullopt;
  return std::move(given.values);
}

std::vector<double> FieldReader::at_facets(const NamedField& field,
                                           const std::vector<BoundaryFacet>& facets) const {
  if (source_of<Field::ByLabel>(field) != nullptr) {
    return by_label(field, facets.size(), [&](const std::string& label) {
      return facets_labelled(dm_, mesh_, facets, label);
    });
  }
  if (source_of<Field::File>(field) != nullptr) {
    return field.checked(mesh_.comm(), read_facet_field(mesh_, facets, file_source(field)));
  }
  if (source_of<Vec>(field) == nullptr) {
    return field.sampled(mesh_.comm(), facets.size(), [&](std::size_t i) {
      return mesh_.simplex(facets[i].corners).centroid();
    });
  }
  return facet_means(mesh_, facets, at_vertices(field));
}

}  // namespace whittle
