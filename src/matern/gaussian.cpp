#include "matern/gaussian_parts.hpp"
#include "petsc/objects.hpp"

namespace whittle {

Gaussian::Gaussian(std::shared_ptr<const GaussianParts> parts) : parts_(std::move(parts)) {}

Gaussian gaussian_from(std::shared_ptr<const GaussianParts> parts) {
  return Gaussian(std::move(parts));
}

const GaussianParts& parts_of(const Gaussian& gaussian) {
  return *gaussian.parts_;
}

std::vector<double> unit_field(const Gaussian& gaussian) {
  return parts_of(gaussian).unit.value_or(std::vector(local_rows_of(gaussian.covariance()), 1.0));
}

Vec Gaussian::mean() const {
  return parts_->mean;
}

Mat Gaussian::covariance() const {
  return parts_->covariance;
}

Mat Gaussian::precision() const {
  return parts_->precision;
}

Mat Gaussian::square_root() const {
  return parts_->square_root;
}

Mat Gaussian::mass() const {
  return parts_->mass();
}

Handle<Vec> Gaussian::create_vector() const {
  return duplicate(mean());
}

void Gaussian::sample(std::uint64_t seed, std::uint64_t index, Vec field) const {
  const WriteAccess entries(field);
  require_rows(covariance(), entries.rows, "the sample");
  parts_->draw(seed, index, entries);
}

void Gaussian::samples(std::uint64_t seed, std::uint64_t first, Mat fields) const {
  require_rows(covariance(), local_rows_of(fields), "the samples");
  parts_->draw(seed, first, WriteAccess(fields));
}

double Gaussian::total_variance() const {
  return parts_->total_variance();
}

double Gaussian::negative_log_density(Vec field, Vec gradient) const {
  const Handle<Vec> deviation = create_vector();
  const Handle<Vec> product = create_vector();
  check(VecWAXPY(deviation, -1, mean(), field));
  check(MatMult(precision(), deviation, product));
  if (gradient != nullptr) check(VecCopy(product, gradient));
  double form = 0;
  check(VecDot(deviation, product, &form));
  return form / 2;
}

}  // namespace whittle
