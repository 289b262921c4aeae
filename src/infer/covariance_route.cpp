#include "infer/covariance_route.hpp"

#include <algorithm>
#include <cmath>

#include "petsc/memory.hpp"
#include "petsc/objects.hpp"

namespace whittle {

CovarianceRoute::CovarianceRoute(const Gaussian& prior, const ObservationModel& model)
    : prior_(prior), map_(share(model.map())) {
  const PetscInt size = rows_of(map_);
  require_memory(
      comm_of(map_), sizeof(double) * std::pow(size, 2),
      "conditioning on " + std::to_string(size) + " observations by the covariance route",
      "use fewer, or use invert in place of condition");
  matrix_ = DenseMatrix(size, size);
  in_batches(comm_of(map_), size, [&](PetscInt first, PetscInt count) {
    copy(observed(map_, spread(unit_vectors(size, first, count))),
         matrix_.all().slice(first, count));
  });
  for (PetscInt j = 0; j < size; ++j) {
    diagonal_.push_back(matrix_(j, j));
    for (PetscInt i = 0; i < j; ++i) matrix_(i, j) = (matrix_(i, j) + matrix_(j, i)) / 2;
  }
  residuals_ = model.residual_covariance();
}

void CovarianceRoute::factorise(std::vector<double> noise_variances) {
  noise_ = std::move(noise_variances);
  explained_.reset();
  const PetscInt size = matrix_.rows();
  std::vector<double> variances = residuals_.diagonal();
  add(1, as_column(diagonal_), as_column(variances));
  const double largest = *std::max_element(variances.begin(), variances.end());
  for (const double floor : {1e-11, 1e-9, 1e-7}) {
    for (PetscInt j = 0; j < size; ++j) {
      // An observation of something without variance says nothing, whatever its noise.
      const double own = variances[j] > 0 ? variances[j] : largest > 0 ? largest : 1;
      noise_[j] = std::max(noise_[j], floor * own);
      matrix_(j, j) = diagonal_[j];
      for (PetscInt i = j + 1; i < size; ++i) matrix_(i, j) = matrix_(j, i);
    }
    error_factor_ = residuals_;
    error_factor_.add_to_diagonal(noise_);
    for (const auto& [rows, entries] : error_factor_.blocks()) {
      for (PetscInt j = 0; j < entries.rows(); ++j) {
        for (PetscInt i = j; i < entries.rows(); ++i) matrix_(rows[i], rows[j]) += entries(i, j);
      }
    }
    if (error_factor_.factorise() && factorise_lower(matrix_)) return;
  }
  throw Error("the observations' covariance is not positive definite; give them more noise");
}

double CovarianceRoute::log_determinant() const {
  double sum = 0;
  for (PetscInt i = 0; i < matrix_.rows(); ++i) sum += 2 * std::log(matrix_(i, i));
  return sum;
}

DenseMatrix CovarianceRoute::gram_matrix(ConstColumns data) {
  DenseMatrix white(data);
  solve_lower(matrix_, false, white.all());
  return inner_products(PETSC_COMM_SELF, white, white);
}

DenseMatrix CovarianceRoute::solve(ConstColumns data) {
  DenseMatrix weights(data);
  solve_lower(matrix_, false, weights.all());
  solve_lower(matrix_, true, weights.all());
  return weights;
}

DenseMatrix CovarianceRoute::spread(ConstColumns weights) const {
  return applied(prior_.covariance(), back_projected(map_, weights));
}

DenseMatrix CovarianceRoute::krige_transpose(ConstColumns fields) {
  return solve(observed(map_, applied(prior_.covariance(), fields)));
}

void CovarianceRoute::apply_covariance(ConstColumns input, Columns output) {
  copy(applied(prior_.covariance(), input), output);
  add(-1, krige(observed(map_, output)), output);
}

// The squares of the columns of C H' inverse(L').
const Variances& CovarianceRoute::explained() {
  if (explained_) return *explained_;
  Variances sums{std::vector(local_columns_of(map_), 0.0), 0};
  const PetscInt size = rows_of(map_);
  in_batches(comm_of(map_), size, [&](PetscInt first, PetscInt count) {
    DenseMatrix columns = unit_vectors(size, first, count);
    solve_lower(matrix_, true, columns.all());
    sums.add(1, spread(columns), prior_.mass());
  });
  return explained_.emplace(std::move(sums));
}

std::vector<double> CovarianceRoute::variances() {
  std::vector<double> values = diagonal_of(prior_.covariance());
  add(-1, as_column(explained().pointwise), as_column(values));
  return values;
}

std::vector<double> CovarianceRoute::variances_of(Mat map) {
  return variances_by_products(
      map, [&](ConstColumns input, Columns output) { apply_covariance(input, output); });
}

}  // namespace whittle
