#include "algebra/chebyshev.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include "algebra/dense.hpp"

namespace whittle {
namespace {

std::vector<double> chebyshev_series(const std::function<double(double)>& function,
                                     const Interval& interval, double tolerance) {
  // Enough for a power of x: its coefficients fall by this ratio.
  const double root = std::sqrt(interval.high / interval.low);
  const double needed = std::log(1e14) / std::log((root + 1) / (root - 1));
  const int nodes = 96 * (1 + static_cast<int>(needed / 64));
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

  // The last coefficients are rounding errors, whose sum could pass for a slow decay.
  std::size_t degree = std::min(nodes - 1, static_cast<int>(needed) + 8);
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

  // Each next factor is the one that keeps the partial product most nearly constant over the
  // interval, so that rounding errors in it are not magnified.
  constexpr int samples = 64;
  using Logarithms = std::array<double, samples>;
  const auto times = [](Logarithms product, const FactoredPolynomial::Quadratic& factor) {
    for (int i = 0; i < samples; ++i) {
      const double t = 2.0 * i / (samples - 1) - 1;
      product[i] += std::log(std::abs((t + factor.linear) * t + factor.constant));
    }
    return product;
  };
  FactoredPolynomial result{std::accumulate(series.begin(), series.end(), 0.0), {}};  // At t = 1.
  for (Logarithms product{}; !factors.empty();) {
    std::vector<double> spreads;
    for (const FactoredPolynomial::Quadratic& factor : factors) {
      const Logarithms next = times(product, factor);
      const auto [least, most] = std::minmax_element(next.begin(), next.end());
      spreads.push_back(*most - *least);
    }
    const auto best =
        factors.begin() + (std::min_element(spreads.begin(), spreads.end()) - spreads.begin());
    product = times(product, *best);
    result.factors.push_back(*best);
    result.scale /= 1 + best->linear + best->constant;
    factors.erase(best);
  }
  return result;
}

}  // namespace whittle
