#include "algebra/chebyshev.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "algebra/dense.hpp"

namespace whittle {
namespace {

std::vector<double> chebyshev_series(const std::function<double(double)>& function,
                                     const Interval& interval, double tolerance) {
  constexpr int nodes = 96;
  std::vector<double> series(nodes, 0.0);
  double smallest = std::numeric_limits<double>::infinity();
  for (int node = 0; node < nodes; ++node) {
    const double angle = M_PI * (node + 0.5) / nodes;
    const double value =
        function(interval.low + (interval.high - interval.low) * (1 + std::cos(angle)) / 2);
    smallest = std::min(smallest, std::abs(value));
    for (int k = 0; k < nodes; ++k) series[k] += 2 * value * std::cos(k * angle) / nodes;
  }
  series[0] /= 2;

  std::size_t degree = nodes - 1;
  double dropped = 0;
  while (degree > 2 && (dropped += std::abs(series[degree])) < tolerance * smallest) --degree;
  series.resize(std::min<std::size_t>(degree + degree % 2, nodes - 2) + 1);
  return series;
}

/// The eigenvalues of the colleague matrix (Good, 1961).
std::vector<std::complex<double>> roots_of(const std::vector<double>& series) {
  const auto degree = static_cast<PetscInt>(series.size()) - 1;
  DenseMatrix colleague(degree, degree);
  for (PetscInt k = 0; k + 1 < degree; ++k) {
    colleague(k + 1, k) = k == 0 ? 1 : 0.5;
    colleague(k, k + 1) = 0.5;
  }
  for (PetscInt k = 0; k < degree; ++k) colleague(k, degree - 1) -= series[k] / (2 * series.back());
  return eigenvalues_of(std::move(colleague));
}

std::vector<FactoredPolynomial::Quadratic> paired(const std::vector<std::complex<double>>& roots) {
  std::vector<FactoredPolynomial::Quadratic> factors;
  std::vector<double> real;
  for (const std::complex<double>& root : roots) {
    if (root.imag() > 0) factors.push_back({-2 * root.real(), std::norm(root)});
    if (root.imag() == 0) real.push_back(root.real());
  }
  for (std::size_t i = 0; i + 1 < real.size(); i += 2)
    factors.push_back({-real[i] - real[i + 1], real[i] * real[i + 1]});
  return factors;
}

}  // namespace

FactoredPolynomial chebyshev_approximation(const std::function<double(double)>& function,
                                           const Interval& interval, double tolerance) {
  const std::vector<double> series = chebyshev_series(function, interval, tolerance);
  auto factors = paired(roots_of(series));
  std::sort(factors.begin(), factors.end(),
            [](const auto& a, const auto& b) { return a.linear < b.linear; });

  FactoredPolynomial result{std::accumulate(series.begin(), series.end(), 0.0), {}};  // At t = 1.
  // From each end in turn, so that no partial product varies much over the interval.
  for (std::size_t i = 0; i < factors.size(); ++i) {
    const auto factor = factors[i % 2 == 0 ? i / 2 : factors.size() - 1 - i / 2];
    result.factors.push_back(factor);
    result.scale /= 1 + factor.linear + factor.constant;
  }
  return result;
}

}  // namespace whittle
