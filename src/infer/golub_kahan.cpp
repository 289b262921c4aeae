#include "infer/golub_kahan.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/basis.hpp"
#include "matern/noise.hpp"
#include "petsc/objects.hpp"

namespace whittle {

GolubKahan::GolubKahan(Mat covariance, Mat map, std::vector<double> inverse_noise,
                       std::vector<double> start)
    : covariance_(covariance),
      map_(map),
      inverse_noise_(std::move(inverse_noise)),
      rows_(local_rows_of(covariance)),
      left_(std::move(start)) {
  start_length_ = orthonormalise(PETSC_COMM_SELF, as_column(left_), 0).back();
  prepare_next(left_);
}

GolubKahan GolubKahan::from_random_signs() const {
  std::vector<double> signs(inverse_noise_.size());
  fill_with_noise(1, 0, noise_keys(NoiseUse::restarts, 0, count_of(signs)), as_column(signs));
  for (double& sign : signs) sign = std::copysign(1.0, sign);
  return {covariance_, map_, inverse_noise_, std::move(signs)};
}

ConstColumns GolubKahan::directions() const {
  return {directions_.data(), rows_, rank(), rows_};
}

void GolubKahan::prepare_next(const std::vector<double>& data) {
  constexpr double dependent = 1e-9;
  MPI_Comm comm = comm_of(covariance_);
  std::vector<double> weighted(data.size());
  std::transform(data.begin(), data.end(), inverse_noise_.begin(), weighted.begin(),
                 std::multiplies<>());
  next_ = back_projected(map_, as_column(weighted));
  double removed = 0;
  for (int pass = 0; pass < 2 && rank() > 0; ++pass) {
    const DenseMatrix overlaps = inner_products(comm, directions(), next_);
    multiply({right_.data(), rows_, rank(), rows_}, overlaps, next_.all(), -1, 1);
    removed += inner_product(overlaps.entries(), overlaps.entries());
  }
  next_direction_ = applied(covariance_, next_);
  const double squared = inner_products(comm, next_, next_direction_)(0, 0);
  next_length_ = squared > dependent * dependent * removed ? std::sqrt(squared) : 0;
  exhausted_ = exhausted_ || next_length_ == 0;
}

std::vector<double> GolubKahan::add_to_left_basis(const std::vector<double>& data) {
  const PetscInt size = count_of(data);
  left_.insert(left_.end(), data.begin(), data.end());
  return orthonormalise(PETSC_COMM_SELF, {left_.data(), size, rank() + 2, size}, rank() + 1);
}

bool GolubKahan::extend() {
  const PetscInt size = count_of(inverse_noise_);
  if (rank() == std::min(size, rows_of(covariance_))) return false;
  if (next_length_ == 0) {
    std::vector<double> random(size);
    fill_with_noise(0, rank(), noise_keys(NoiseUse::restarts, 0, size), as_column(random));
    prepare_next(random);
    if (next_length_ == 0) return false;
  }
  scale(1 / next_length_, next_.all());
  scale(1 / next_length_, next_direction_.all());
  std::vector<double> image = observed(map_, next_direction_).entries();
  std::transform(image.begin(), image.end(), inverse_noise_.begin(), image.begin(),
                 std::multiplies<>());
  std::vector<double> column = add_to_left_basis(image);
  columns_.push_back(std::move(column));
  right_.insert(right_.end(), next_.entries().begin(), next_.entries().end());
  directions_.insert(directions_.end(), next_direction_.entries().begin(),
                     next_direction_.entries().end());
  prepare_next({left_.end() - size, left_.end()});
  return true;
}

DenseMatrix GolubKahan::projected() const {
  DenseMatrix matrix(rank() + 1, rank());
  for (PetscInt j = 0; j < rank(); ++j)
    std::copy(columns_[j].begin(), columns_[j].end(), matrix.all()[j]);
  return matrix;
}

}  // namespace whittle
