#include "matern/matern_field.hpp"

#include <cmath>

#include "matern/variance/trace.hpp"
#include "petsc/objects.hpp"

namespace whittle {

MaternField::MaternField(std::unique_ptr<UnscaledField> unscaled, const PriorParameters& parameters,
                         std::string prefix)
    : unscaled_(std::move(unscaled)),
      settings_{parameters.variance, parameters.variance_tolerance, parameters.variance_solves},
      prefix_(std::move(prefix)) {}

bool MaternField::has_variance(PetscInt value) const {
  return unscaled_->varies(value) || unscaled_->readout().interpolates();
}

const std::vector<double>& MaternField::unscaled_variance() {
  if (!variance_) {
    const Phase phase("variance");
    variance_ = find_variance(*unscaled_, settings_, "-" + prefix_);
    const std::vector<double>& residuals = unscaled_->readout().residual_variances;
    for (std::size_t value = 0; value < residuals.size(); ++value)
      variance_->values[value] += residuals[value];
  }
  return variance_->values;
}

void MaternField::scale_by(std::vector<double> factors) {
  scale_ = std::move(factors);
  for (PetscInt value = 0; value < count_of(scale_); ++value) {
    if (!has_variance(value)) scale_[value] = 0;
  }
  scaled_ = unscaled_->readout().interpolates()
                ? make_interpolated_field(*unscaled_, scale_, prefix_)
                : make_nodal_field(*unscaled_, scale_, prefix_);
}

void MaternField::normalise_to(std::vector<double> sigma) {
  std::vector<double> factors = unscaled_variance();
  for (PetscInt value = 0; value < count_of(factors); ++value)
    factors[value] = has_variance(value) ? sigma[value] / std::sqrt(factors[value]) : 0;
  if (any_rank(unscaled_->comm(), !std::all_of(factors.begin(), factors.end(),
                                               [](double x) { return std::isfinite(x); }))) {
    throw InputError(
        "the estimated variance is not positive everywhere, so it cannot normalise; raise -" +
        prefix_ + "variance_solves, or use -" + prefix_ + "variance stochastic");
  }
  sigma_ = std::move(sigma);
  scale_by(std::move(factors));
}

void MaternField::restore(std::vector<double> sigma, std::vector<double> factors,
                          Variance variance) {
  sigma_ = std::move(sigma);
  variance_ = std::move(variance);
  scale_by(std::move(factors));
}

std::vector<double> MaternField::variance() {
  std::vector<double> result = sigma_.value_or(scale_);
  for (PetscInt value = 0; value < count_of(result); ++value)
    result[value] *= has_variance(value) ? result[value] : 0;
  if (!sigma_) scale_rows(unscaled_variance(), as_column(result));
  return result;
}

double MaternField::total_variance() {
  const Phase phase("trace");
  // A diagonal mass matrix, as that of values on cells is, needs only the variance.
  if (unscaled_->readout().interpolates()) {
    return reduce(unscaled_->comm(),
                  inner_product(diagonal_of(unscaled_->value_mass()), variance()), MPI_SUM);
  }
  const Restriction scaled{unscaled_->readout().rows, scale_};
  const bool estimated = settings_.method > VarianceMethod::exact ||
                         (variance_ && variance_->method != VarianceMethod::exact);
  if (!estimated) {
    if (const std::optional<double> trace = exact_trace(*unscaled_, scaled)) return *trace;
  }
  return estimated_trace(*unscaled_, scaled, variance());
}

void MaternField::apply_inverse_power(double power, double factor, bool transposed,
                                      ConstColumns input, Columns output) {
  Restriction in{unscaled_->readout().rows, {}};
  for (const PetscInt row : in.rows) in.factors.push_back(unscaled_->is_free(row) ? 1 : 0);
  Restriction out = in;
  for (double& entry : out.factors) entry *= factor;

  Powers& powers = unscaled_->solver().solving();
  const Phase phase("power");
  const auto work = [&](Block& block, PetscInt /*first*/) {
    if (!transposed) powers.pencil().apply_mass(block);
    powers.apply_inverse(power, block);
    if (transposed) powers.pencil().apply_mass(block);
  };
  powers.scatter().transform(input, in, work, out, output);
}

}  // namespace whittle
