// What a PriorModel does once it is set up.
#include "petsc/objects.hpp"
#include "prior/model.hpp"

namespace whittle {

using Operator = UnscaledField::Operator;

Exterior& PriorModel::exterior() {
  if (!exterior_) {
    const Phase phase(*timings_, "solver_set_up");
    exterior_ = std::make_unique<Exterior>(*field_, prefix_ + "exterior_");
  }
  return *exterior_;
}

void PriorModel::apply_to_extended(Operator what, ConstColumns input, Columns output,
                                   const Restriction& out) {
  if (!problem_->has_exterior()) return field_->apply(what, input, unscaled_, output, out);
  for (PetscInt column = 0; column < input.count; ++column) {
    DenseMatrix store(problem_->mesh.owned_count(), 1);
    const Columns whole = store.all();
    for (PetscInt i = 0; i < input.rows; ++i)
      whole.data[unscaled_.rows[i]] = unscaled_.factors[i] * input[column][i];
    exterior().extend(whole);
    field_->apply(what, whole, field_->free_rows(), output.slice(column, 1), out);
  }
}

void PriorModel::apply_covariance(ConstColumns input, Columns output) {
  set_up();
  const Phase phase(*timings_, "covariance");
  field_->apply(Operator::covariance, input, scaled_, output, scaled_);
}

void PriorModel::apply_precision(ConstColumns input, Columns output) {
  set_up();
  const Phase phase(*timings_, "precision");
  apply_to_extended(Operator::precision, input, output, unscaled_);
}

void PriorModel::apply_square_root(ConstColumns input, Columns output) {
  set_up();
  const Phase phase(*timings_, "square_root");
  field_->apply(Operator::square_root, input, field_->free_rows(), output, scaled_);
}

void PriorModel::apply_square_root_transpose(ConstColumns input, Columns output) {
  set_up();
  const Phase phase(*timings_, "square_root");
  field_->apply(Operator::square_root_transpose, input, scaled_, output, field_->free_rows());
}

void PriorModel::apply_whitening(ConstColumns input, Columns output) {
  set_up();
  const Phase phase(*timings_, "whitening");
  apply_to_extended(Operator::whitening, input, output, field_->free_rows());
}

void PriorModel::apply_whitening_transpose(ConstColumns input, Columns output) {
  set_up();
  const Phase phase(*timings_, "whitening");
  if (!problem_->has_exterior()) {
    return field_->apply(Operator::whitening_transpose, input, field_->free_rows(), output,
                         unscaled_);
  }
  DenseMatrix store(input.rows, 1);
  const Columns whole = store.all();
  for (PetscInt column = 0; column < input.count; ++column) {
    field_->apply(Operator::whitening_transpose, input.slice(column, 1), whole);
    exterior().condense(whole);
    for (PetscInt i = 0; i < output.rows; ++i)
      output[column][i] = unscaled_.factors[i] * whole.data[unscaled_.rows[i]];
  }
}

void PriorModel::apply_inverse_power(double power, bool transposed, ConstColumns input,
                                     Columns output) {
  const Matern& matern = problem_->matern;
  const double factor =
      std::pow(matern.gamma.value_or(1) * matern.least_kappa * matern.least_kappa, -power);
  Restriction in{problem_->shown_rows, {}};
  for (const PetscInt row : in.rows) in.factors.push_back(field().is_free(row) ? 1 : 0);
  Restriction out = in;
  for (double& entry : out.factors) entry *= factor;

  Powers& powers = field().solver().solving();
  const Phase phase(*timings_, "power");
  const auto work = [&](Block& block, PetscInt /*first*/) {
    if (!transposed) powers.pencil().apply_mass(block);
    powers.apply_inverse(power, block);
    if (transposed) powers.pencil().apply_mass(block);
  };
  powers.scatter().transform(input, in, work, out, output);
}

void PriorModel::draw(std::uint64_t seed, std::uint64_t first, Columns output) {
  set_up();
  const Phase phase(*timings_, "sampling");
  field_->draw(seed, first, output, scaled_);
  const std::vector<double>& mean = problem_->mean;
  if (std::any_of(mean.begin(), mean.end(), [](double value) { return value != 0; }))
    add_to_each(1, as_column(mean), output);
}

}  // namespace whittle
