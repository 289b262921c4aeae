#pragma once

#include <memory>

#include "matern/gaussian_parts.hpp"
#include "matern/matern_field.hpp"
#include "petsc/vector_layout.hpp"

namespace whittle {

/// A MaternField as PETSc matrices on the vectors of a layout. The matrices keep the field and the
/// layout alive. All is collective.
class FieldMatrices {
 public:
  FieldMatrices(std::shared_ptr<MaternField> field, std::shared_ptr<const VectorLayout> layout)
      : field_(std::move(field)), layout_(std::move(layout)) {}

  MaternField& field() const { return *field_; }
  const VectorLayout& layout() const { return *layout_; }

  /// With a mean at each of the field's values.
  std::shared_ptr<GaussianParts> gaussian(const std::vector<double>& mean) const;

  Handle<Mat> whitening() const;

  /// See MaternField::apply_inverse_power().
  Handle<Mat> inverse_power(double power, double factor) const;

 private:
  using Product = void (ScaledField::*)(ConstColumns, Columns);

  LinearMap timed(Product product, const char* phase) const;
  LinearMap on_entries(LinearMap map) const;
  Handle<Mat> shell(ShellDefinition definition) const;
  PetscInt noise_rows() const { return count_of(field_->scaled().noise_keys()); }

  std::shared_ptr<MaternField> field_;
  std::shared_ptr<const VectorLayout> layout_;
};

}  // namespace whittle
