#include "infer/gain.hpp"

#include <cmath>

#include "petsc/objects.hpp"

namespace whittle {

Gain::Gain(const Gaussian& prior, const ObservationModel& model,
           std::vector<double> noise_variances, bool with_constant)
    : prior_(prior), map_(share(model.map())), data_(prior.covariance(), model) {
  data_.factorise(std::move(noise_variances));
  if (!with_constant) return;
  const std::vector<double> ones = unit_field(prior);
  weights_ = observed(map_, as_column(ones));
  trend_ = weights_.entries();
  data_.solve(weights_.all());
  const double deviation = 1 / std::sqrt(inner_product(trend_, weights_.entries()));
  scale(deviation, weights_.all());
  unexplained_ = spread(weights_);
  scale(-1, unexplained_.all());
  add_to_each(deviation, as_column(ones), unexplained_.all());
}

DenseMatrix Gain::spread(ConstColumns weights) const {
  return applied(prior_.covariance(), back_projected(map_, weights));
}

DenseMatrix Gain::apply(DenseMatrix residuals) const {
  const DenseMatrix constants =
      trend_.empty() ? DenseMatrix() : inner_products(PETSC_COMM_SELF, weights_, residuals);
  data_.solve(residuals.all());
  DenseMatrix fields = spread(residuals);
  if (!trend_.empty()) multiply(unexplained_, constants, fields.all(), 1, 1);
  return fields;
}

DenseMatrix Gain::apply_transpose(ConstColumns fields) const {
  DenseMatrix data = observed(map_, applied(prior_.covariance(), fields));
  data_.solve(data.all());
  if (!trend_.empty())
    multiply(weights_, inner_products(comm_of(map_), unexplained_, fields), data.all(), 1, 1);
  return data;
}

void Gain::correct(DenseMatrix values, Columns fields) const {
  add(-1, observed(map_, fields), values.all());
  add(1, apply(std::move(values)), fields);
}

void Gain::apply_covariance(ConstColumns input, Columns output) const {
  copy(applied(prior_.covariance(), input), output);
  DenseMatrix data = observed(map_, output);
  data_.solve(data.all());
  add(-1, spread(data), output);
  if (!trend_.empty())
    multiply(unexplained_, inner_products(comm_of(map_), unexplained_, input), output, 1, 1);
}

// Less the squares of the columns of C H' inverse(L').
const Variances& Gain::variances() {
  if (variances_) return *variances_;
  Variances result{diagonal_of(prior_.covariance()), 0};
  const PetscInt size = rows_of(map_);
  in_batches(comm_of(map_), size, [&](PetscInt first, PetscInt count) {
    DenseMatrix columns = unit_vectors(size, first, count);
    data_.whiten_transpose(columns.all());
    result.add(-1, spread(columns), prior_.mass());
  });
  if (!trend_.empty()) result.add(1, unexplained_, prior_.mass());
  for (double& value : result.pointwise) value = std::max(value, 0.0);
  return variances_.emplace(std::move(result));
}

}  // namespace whittle
