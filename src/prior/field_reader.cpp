#include "prior/field_reader.hpp"

#include "io/field_file.hpp"
#include "mesh/averaging.hpp"
#include "mesh/labels.hpp"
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

}  // namespace

std::vector<double> FieldReader::checked(const NamedField& field,
                                         std::vector<double> values) const {
  collectively(mesh_.comm(), [&] {
    for (const double value : values) require_sign(value, field.sign, field.name);
  });
  return values;
}

template <class Place>
std::vector<double> FieldReader::sampled(const NamedField& field, std::size_t count,
                                         const Place& place) const {
  const auto* constant = source_of<double>(field);
  if (constant != nullptr) {
    require_sign(*constant, field.sign, field.name);
    return std::vector(count, *constant);
  }
  std::vector<double> values(count);
  collectively(mesh_.comm(), [&] {
    const Field::Function& function = *source_of<Field::Function>(field);
    for (std::size_t i = 0; i < count; ++i) values[i] = function(place(i));
  });
  return checked(field, std::move(values));
}

std::vector<double> FieldReader::given_at_vertices(const NamedField& field) const {
  if (source_of<Field::File>(field) != nullptr) {
    return checked(field, read_vertex_field(mesh_, file_source(field)));
  }
  Vec vector = *source_of<Vec>(field);
  const std::vector<double> values = vector != nullptr ? values_of(vector) : std::vector<double>();
  if (any_rank(mesh_.comm(), count_of(values) != mesh_.owned_count())) {
    throw InputError(field.name +
                     " has the wrong length: it must be a global vector of the DM, with " +
                     std::to_string(mesh_.total_vertices()) + " entries");
  }
  return checked(field, values);
}

std::vector<double> FieldReader::at_vertices(const NamedField& field) const {
  if (source_of<Field::ByLabel>(field) != nullptr)
    return vertex_means(mesh_, at_cells(field).stored());
  if (source_of<Vec>(field) != nullptr || source_of<Field::File>(field) != nullptr)
    return given_at_vertices(field);
  return sampled(field, mesh_.owned_count(), [&](std::size_t i) { return mesh_.points[i]; });
}

PerCell<double> FieldReader::at_cells(const NamedField& field) const {
  const std::size_t count = mesh_.cells.size();
  const auto centroid = [&](std::size_t i) { return mesh_.simplex(mesh_.cells[i]).centroid(); };
  if (source_of<double>(field) != nullptr)
    return PerCell<double>(sampled(field, 1, centroid).front());
  if (source_of<Field::Function>(field) != nullptr)
    return PerCell<double>(sampled(field, count, centroid));

  std::vector<double> values(count);
  if (source_of<Field::ByLabel>(field) != nullptr) {
    values = by_label(field, count,
                      [&](const std::string& label) { return cells_labelled(dm_, mesh_, label); });
    if (any_rank(mesh_.comm(), std::any_of(values.begin(), values.end(),
                                           [](double x) { return std::isnan(x); }))) {
      throw InputError(field.name +
                       " leaves some cells without a value; name their labels too, or "
                       "add a value without a label for the rest");
    }
  } else {
    const std::vector<double> at_corners = mesh_.with_copies(given_at_vertices(field));
    for (std::size_t i = 0; i < count; ++i) values[i] = mean_over(mesh_.cells[i], at_corners);
  }
  return PerCell<double>(std::move(values));
}

std::vector<double> FieldReader::at_facets(const NamedField& field,
                                           const std::vector<BoundaryFacet>& facets) const {
  if (source_of<Field::ByLabel>(field) != nullptr) {
    return by_label(field, facets.size(), [&](const std::string& label) {
      return facets_labelled(dm_, mesh_, facets, label);
    });
  }
  if (source_of<Field::File>(field) != nullptr) {
    return checked(field, read_facet_field(mesh_, facets, file_source(field)));
  }
  if (source_of<Vec>(field) == nullptr) {
    return sampled(field, facets.size(),
                   [&](std::size_t i) { return mesh_.simplex(facets[i].corners).centroid(); });
  }
  return facet_means(mesh_, facets, given_at_vertices(field));
}

Handle<Vec> nodal_values(DM dm, const Field& field) {
  const Mesh mesh(dm);
  Handle<Vec> vector;
  check(DMCreateGlobalVector(dm, vector.put()));
  set_values(vector, FieldReader(dm, mesh).at_vertices({field.given() ? field : 0, "the field"}));
  return vector;
}

}  // namespace whittle
