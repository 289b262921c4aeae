#include "matern/sparse_form.hpp"

#include "petsc/objects.hpp"

namespace whittle {

SparseForm::SparseForm(MaternField& field, const VectorLayout& layout)
    : stiffness(share(field.unscaled().solver().stiffness())),
      mass(share(field.unscaled().solver().mass())),
      exponent(field.unscaled().exponent()),
      largest_eigenvalue(field.unscaled().solver().pencil().gershgorin_bound()),
      typical_eigenvalue(field.unscaled().solver().pencil().typical_largest_eigenvalue()),
      dimension(field.unscaled().solver().settings().dimension),
      bytes(field.unscaled().solver().bytes()) {
  const UnscaledField& unscaled = field.unscaled();
  const PetscInt first = sum_before(unscaled.comm(), unscaled.rows());
  for (PetscInt value = 0; value < unscaled.readout().size(); ++value)
    entries.push_back({first + unscaled.readout().rows[value], field.scale()[value]});
  entries = layout.to_entries(std::move(entries), Entry{});
}

}  // namespace whittle
