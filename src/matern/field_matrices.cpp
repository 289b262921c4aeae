#include "matern/field_matrices.hpp"

#include "matern/sparse_form.hpp"

namespace whittle {

LinearMap FieldMatrices::timed(Product product, const char* phase) const {
  return [self = *this, product, phase](ConstColumns input, Columns output) {
    const Phase timing(phase);
    (self.field_->scaled().*product)(input, output);
  };
}

LinearMap FieldMatrices::on_entries(LinearMap map) const {
  return layout_->taking_entries(layout_->giving_entries(std::move(map)));
}

Handle<Mat> FieldMatrices::shell(ShellDefinition definition) const {
  check(MatGetVecType(field_->unscaled().solver().stiffness(), &definition.vector_type));
  return make_shell(field_->unscaled().comm(), std::move(definition));
}

std::shared_ptr<GaussianParts> FieldMatrices::gaussian(const std::vector<double>& mean) const {
  const PetscInt rows = layout_->local_entries();
  const FieldMatrices self = *this;
  const auto diagonal = [self](Columns output) {
    copy(as_column(self.layout_->to_entries(self.field_->variance(), 0.0)), output);
  };
  auto parts = std::make_shared<GaussianParts>();
  parts->covariance = shell({"covariance",
                             rows,
                             rows,
                             on_entries(timed(&ScaledField::apply_covariance, "covariance")),
                             {},
                             diagonal});
  parts->precision = shell({"precision",
                            rows,
                            rows,
                            on_entries(timed(&ScaledField::apply_precision, "precision")),
                            {},
                            {}});
  parts->square_root = shell(
      {"square root",
       rows,
       noise_rows(),
       layout_->giving_entries(timed(&ScaledField::apply_square_root, "square_root")),
       layout_->taking_entries(timed(&ScaledField::apply_square_root_transpose, "square_root")),
       {}});

  std::vector<double> offset = layout_->to_entries(mean, 0.0);
  parts->mean = make_input_vector(parts->covariance);
  set_values(parts->mean, offset);
  if (std::all_of(offset.begin(), offset.end(), [](double value) { return value == 0; }))
    offset = {};
  parts->draw = [self, offset](std::uint64_t seed, std::uint64_t first, Columns fields) {
    const Phase phase("sampling");
    self.layout_->giving_entries([&](ConstColumns /*nothing*/, Columns values) {
      self.field_->scaled().draw(seed, first, values);
    })({}, fields);
    if (!offset.empty()) add_to_each(1, as_column(offset), fields);
  };
  parts->mass = [self, mass = std::make_shared<Handle<Mat>>()] {
    if (mass->get() == nullptr)
      *mass = self.layout_->inner_product_of_entries(self.field_->unscaled().value_mass());
    return mass->get();
  };
  parts->variance_error = [self] {
    const Variance* variance = self.field_->variance_so_far();
    return variance != nullptr ? variance->error : 0;
  };
  parts->total_variance = [self] { return self.field_->total_variance(); };
  if (!layout_->is_identity())
    parts->unit = layout_->to_entries(std::vector(mean.size(), 1.0), 0.0);
  if (!field_->unscaled().readout().interpolates())
    parts->sparse_form = [self] { return SparseForm(*self.field_, *self.layout_); };
  return parts;
}

Handle<Mat> FieldMatrices::whitening() const {
  return shell(
      {"whitening",
       noise_rows(),
       layout_->local_entries(),
       layout_->taking_entries(timed(&ScaledField::apply_whitening, "whitening")),
       layout_->giving_entries(timed(&ScaledField::apply_whitening_transpose, "whitening")),
       {}});
}

Handle<Mat> FieldMatrices::inverse_power(double power, double factor) const {
  if (field_->unscaled().readout().interpolates())
    throw InputError("the operator's powers act on nodal values, and not on values on cells (p0)");
  const auto map = [&](bool transposed) {
    return on_entries(
        [self = *this, power, factor, transposed](ConstColumns input, Columns output) {
          self.field_->apply_inverse_power(power, factor, transposed, input, output);
        });
  };
  const PetscInt rows = layout_->local_entries();
  return shell({"inverse operator power", rows, rows, map(false), map(true), {}});
}

}  // namespace whittle
