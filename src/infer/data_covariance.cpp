#include "infer/data_covariance.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "petsc/memory.hpp"
#include "petsc/objects.hpp"
#include "support/text.hpp"

namespace whittle {

DataCovariance::DataCovariance(Mat covariance, const ObservationModel& model) {
  Mat map = model.map();
  const PetscInt size = rows_of(map);
  require_memory(comm_of(map), sizeof(double) * std::pow(size, 2),
                 "conditioning on " + std::to_string(size) + " observations",
                 "use fewer, or use invert in place of condition");
  matrix_ = DenseMatrix(size, size);
  in_batches(comm_of(map), size, [&](PetscInt first, PetscInt count) {
    const DenseMatrix fields =
        applied(covariance, back_projected(map, unit_vectors(size, first, count)));
    copy(observed(map, fields), matrix_.all().slice(first, count));
  });
  for (PetscInt j = 0; j < size; ++j) {
    diagonal_.push_back(matrix_(j, j));
    for (PetscInt i = 0; i < j; ++i) matrix_(i, j) = (matrix_(i, j) + matrix_(j, i)) / 2;
  }
  residuals_ = model.residual_covariance();
}

void DataCovariance::factorise(std::vector<double> noise_variances) {
  noise_ = std::move(noise_variances);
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

void DataCovariance::whiten(Columns data) const {
  solve_lower(matrix_, false, data);
}

void DataCovariance::whiten_transpose(Columns data) const {
  solve_lower(matrix_, true, data);
}

void DataCovariance::solve(Columns data) const {
  whiten(data);
  whiten_transpose(data);
}

double DataCovariance::Likelihood::log_likelihood(double factor) const {
  return -(form / factor + log_determinant + count * std::log(2 * M_PI * factor)) / 2;
}

DataCovariance::Likelihood DataCovariance::likelihood(std::vector<double> residuals,
                                                      std::vector<double> trend) const {
  Likelihood result;
  result.count = matrix_.rows();
  whiten(as_column(residuals));
  if (!trend.empty()) {
    whiten(as_column(trend));
    result.constant = inner_product(trend, residuals) / inner_product(trend, trend);
    if (!std::isfinite(result.constant))
      throw InputError("these observations cannot tell a constant mean; give it");
    add_to_each(-result.constant, as_column(trend), as_column(residuals));
  }
  result.form = inner_product(residuals, residuals);
  for (PetscInt i = 0; i < matrix_.rows(); ++i)
    result.log_determinant += 2 * std::log(matrix_(i, i));
  return result;
}

}  // namespace whittle
