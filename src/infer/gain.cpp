#include "infer/gain.hpp"

#include "petsc/objects.hpp"

namespace whittle {

Gain::Gain(const Gaussian& prior, Mat map, std::unique_ptr<SimpleKriging> kriging)
    : prior_(prior),
      map_(share(map)),
      kriging_(std::move(kriging)),
      unexplained_(local_columns_of(map), 0) {}

void Gain::add_trend(ConstColumns at_observations, DenseMatrix fields) {
  weights_ = kriging_->solve(at_observations);
  unexplained_ = std::move(fields);
  add(-1, kriging_->krige(at_observations), unexplained_.all());
}

DenseMatrix Gain::apply(ConstColumns residuals) const {
  DenseMatrix fields = kriging_->krige(residuals);
  if (has_trend())
    multiply(unexplained_, inner_products(PETSC_COMM_SELF, weights_, residuals), fields.all(), 1,
             1);
  return fields;
}

DenseMatrix Gain::apply_transpose(ConstColumns fields) const {
  DenseMatrix data = kriging_->krige_transpose(fields);
  if (has_trend())
    multiply(weights_, inner_products(comm_of(map_), unexplained_, fields), data.all(), 1, 1);
  return data;
}

DenseMatrix Gain::correct(DenseMatrix values, Columns fields) const {
  add(-1, observed(map_, fields), values.all());
  add(1, apply(values), fields);
  return has_trend() ? inner_products(PETSC_COMM_SELF, weights_, values) : DenseMatrix();
}

void Gain::apply_covariance(ConstColumns input, Columns output) const {
  kriging_->apply_covariance(input, output);
  if (has_trend())
    multiply(unexplained_, inner_products(comm_of(map_), unexplained_, input), output, 1, 1);
}

std::vector<double> Gain::variances() const {
  std::vector<double> values = kriging_->variances();
  add_products(1, unexplained_, unexplained_, values);
  for (double& value : values) value = std::max(value, 0.0);
  return values;
}

double Gain::total_variance() const {
  Variances of_trend{std::vector(unexplained_.rows(), 0.0), 0};
  if (has_trend()) of_trend.add(1, unexplained_, prior_.mass());
  return kriging_->total_variance() + of_trend.total;
}

}  // namespace whittle
