#include "space/function_space.hpp"

#include <petscdmplex.h>

#include "io/field_file.hpp"
#include "mesh/labels.hpp"
#include "mesh/plex_reading.hpp"
#include "mesh/region.hpp"

namespace whittle {
namespace {

/// A DMPlex takes more memory than the Mesh that is read from it, so a bare one is let go.
bool may_have_labels(DM dm) {
  constexpr PetscInt petscs_own = 2;
  PetscInt labels = 0;
  PetscInt depth = 0;
  check(DMGetNumLabels(dm, &labels));
  check(DMPlexGetDepth(dm, &depth));
  return any_rank(comm_of(dm), labels > petscs_own || depth > 1);
}

}  // namespace

FunctionSpace::FunctionSpace(DM labelled, std::shared_ptr<const Basis> basis,
                             std::shared_ptr<const VectorLayout> layout)
    : basis_(std::move(basis)),
      layout_(layout ? std::move(layout)
                     : std::make_shared<VectorLayout>(mesh().comm(), basis_->size())) {
  if (labelled != nullptr && may_have_labels(labelled)) labelled_ = share(labelled);
}

void FunctionSpace::require_labels() const {
  if (labelled() != nullptr) return;
  throw InputError(
      "a label is named, but the mesh has no labels at all; load_mesh() makes them only if "
      "MeshOptions::labels is set");
}

std::vector<PetscInt> FunctionSpace::constrained() const {
  std::vector<PetscInt> nodes;
  if (layout_->is_identity()) return nodes;
  const std::vector<int> has_entry = layout_->to_nodes(std::vector(layout_->local_entries(), 1), 0);
  for (PetscInt node = 0; node < count_of(has_entry); ++node) {
    if (has_entry[node] == 0) nodes.push_back(node);
  }
  return nodes;
}

std::optional<std::vector<double>> FunctionSpace::nodal_values_of(Vec vector) const {
  std::vector<double> values = vector != nullptr ? values_of(vector) : std::vector<double>();
  if (any_rank(mesh().comm(), count_of(values) != layout_->local_entries())) return std::nullopt;
  // A periodic grid has as many cells as vertices, and only the vector's DM tells them apart.
  DM dm = nullptr;
  if (vector != nullptr) check(VecGetDM(vector, &dm));
  if (!any_rank(mesh().comm(), dm == nullptr || !has_type(dm, DMPLEX)) &&
      (basis_->element() == Element::p0 ? has_vertex_layout(dm) : cell_entries(dm).has_value()))
    return std::nullopt;
  // An entry that is not a number must not pass for a constrained node.
  for (double& value : values) value = std::isnan(value) ? Box::far : value;
  return layout_->to_nodes(std::move(values), double{NAN});
}

FieldReader FunctionSpace::reader() const {
  return {labelled(), mesh(), [this](Vec vector) -> std::optional<MeshValues> {
            std::optional<std::vector<double>> values = nodal_values_of(vector);
            return values ? std::optional(basis_->on_mesh(std::move(*values))) : std::nullopt;
          }};
}

std::vector<double> FunctionSpace::at_nodes(const NamedField& field) const {
  const Field::Source& source = field.field.source();
  if (!field.is_listed()) {
    const std::vector<Point> points =
        std::holds_alternative<double>(source) ? std::vector<Point>() : basis_->points();
    return field.sampled(mesh().comm(), basis_->size(),
                         [&](std::size_t node) { return points[node]; });
  }
  if (std::holds_alternative<Field::ByLabel>(source)) require_labels();
  const auto* vector = std::get_if<Vec>(&source);
  std::optional<std::vector<double>> values =
      vector != nullptr ? nodal_values_of(*vector) : std::nullopt;
  if (!values) return basis_->read(reader(), field);
  // Any value that is allowed will do at a constrained node.
  for (double& value : *values) value = std::isnan(value) ? 1 : value;
  return field.checked(mesh().comm(), std::move(*values));
}

FunctionSpace::Region FunctionSpace::region(const std::string& label) const {
  require_labels();
  const std::vector<bool> chosen = cells_labelled(labelled(), mesh(), label);
  std::vector<PetscInt> rows = basis_->rows_on(chosen);
  auto part = std::make_shared<Mesh>(region_of(mesh(), chosen).mesh);
  return {{nullptr, make_basis(basis_->element(), std::move(part)),
           std::make_shared<VectorLayout>(layout_->restricted_to(rows))},
          std::move(rows)};
}

FunctionSpace FunctionSpace::with_element(Element element) const {
  return {labelled(), make_basis(element, basis_->shared_mesh()), layout_};
}

}  // namespace whittle
