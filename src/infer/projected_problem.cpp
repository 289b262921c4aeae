#include "infer/projected_problem.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace whittle {
namespace {

/// Lambda is sought from this far below the largest singular value to this far above, in
/// logarithms.
constexpr double below = 23;
constexpr double above = 7;

}  // namespace

ProjectedProblem::ProjectedProblem(DenseMatrix matrix, double length, double observations)
    : singular_(singular_values(std::move(matrix))), observations_(observations) {
  const DenseMatrix& left = singular_.left;
  for (PetscInt i = 0; i + 1 < left.columns(); ++i) coefficients_.push_back(length * left(0, i));
  unreachable_ = std::pow(length * left(0, left.columns() - 1), 2);
}

double ProjectedProblem::filter(std::size_t index, double lambda) const {
  return 1 / (1 + std::pow(lambda / singular_.values[index], 2));
}

std::vector<double> ProjectedProblem::solution(double lambda) const {
  std::vector<double> weights = coefficients_;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    weights[i] *= singular_.values[i] / (std::pow(singular_.values[i], 2) + lambda * lambda);
  }
  std::vector<double> result(weights.size());
  multiply(singular_.right, as_column(weights), as_column(result));
  return result;
}

double ProjectedProblem::squared_residual(double lambda) const {
  double sum = unreachable_;
  for (std::size_t i = 0; i < coefficients_.size(); ++i)
    sum += std::pow((1 - filter(i, lambda)) * coefficients_[i], 2);
  return sum;
}

double ProjectedProblem::lambda_by_gcv(const ProjectedProblem& of_signs) const {
  const auto score = [&](double lambda) {
    double freedom = of_signs.unreachable_;
    for (std::size_t i = 0; i < of_signs.coefficients_.size(); ++i) {
      freedom += (1 - of_signs.filter(i, lambda)) * std::pow(of_signs.coefficients_[i], 2);
    }
    return squared_residual(lambda) / (freedom * freedom);
  };
  // Ever finer grids. Below the least singular value the score is flat, or is 0 / 0.
  double low =
      std::log(std::max(singular_.values.back() / 10, singular_.values.front() * std::exp(-below)));
  double high = std::log(singular_.values.front()) + above;
  for (int level = 0; level < 3; ++level) {
    constexpr int intervals = 100;
    const double step = (high - low) / intervals;
    double best = high;
    for (int i = 0; i < intervals; ++i) {
      if (score(std::exp(low + i * step)) < score(std::exp(best))) best = low + i * step;
    }
    std::tie(low, high) = std::pair(std::max(low, best - step), std::min(high, best + step));
  }
  return std::exp((low + high) / 2);
}

std::optional<double> ProjectedProblem::lambda_by_discrepancy() const {
  double low = std::log(singular_.values.front()) - below;
  double high = low + below + above;
  if (squared_residual(std::exp(low)) > observations_) return std::nullopt;
  for (int halving = 0; halving < 50; ++halving) {
    const double middle = (low + high) / 2;
    (squared_residual(std::exp(middle)) > observations_ ? high : low) = middle;
  }
  return std::exp(low);
}

DenseMatrix ProjectedProblem::variance_factor(double lambda) const {
  DenseMatrix factor = singular_.right;
  for (PetscInt i = 0; i < factor.columns(); ++i)
    scale(std::sqrt(filter(i, lambda)) / lambda, factor.all().slice(i, 1));
  return factor;
}

}  // namespace whittle
