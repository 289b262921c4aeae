#include "matern/correlation.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/quadrature.hpp"

namespace whittle {
namespace {

// In the logarithm of z, from 1e-13 to 67.
constexpr double first_knot = -30;
constexpr double step = 0.04;
constexpr int knot_count = 856;

}  // namespace

// Integrating the derivative avoids the cancellation in 1 less the correlation.
MaternCorrelation::MaternCorrelation(double nu) {
  const double factor = std::pow(2.0, 1 - nu) / std::tgamma(nu);
  const auto derivative = [&](double log_z) {
    const double z = std::exp(log_z);
    return factor * std::pow(z, nu + 1) * std::cyl_bessel_k(std::abs(nu - 1), z);
  };
  const std::vector<QuadraturePoint> rule = gauss_legendre(3);
  const double start_power =
      std::log(derivative(first_knot) / derivative(first_knot - step)) / step;
  double semivariance = derivative(first_knot) / start_power;
  for (int knot = 0; knot < knot_count; ++knot) {
    const double log_z = first_knot + knot * step;
    knots_.push_back({std::log(semivariance), derivative(log_z) / semivariance});
    for (const auto& [place, weight] : rule)
      semivariance += step * weight * derivative(log_z + step * place);
  }
}

double MaternCorrelation::semivariance(double z) const {
  if (z <= 0) return 0;
  const double place = (std::log(z) - first_knot) / step;
  if (place >= knot_count - 1) return 1;
  if (place < 0) return std::exp(knots_[0].value + knots_[0].slope * step * place);
  const Knot& left = knots_[static_cast<int>(place)];
  const Knot& right = (&left)[1];
  const double t = place - std::floor(place);
  const double rise = right.value - left.value;
  const double bend = (1 - t) * (step * left.slope - rise) - t * (step * right.slope - rise);
  return std::min(std::exp(left.value + t * rise + t * (1 - t) * bend), 1.0);
}

}  // namespace whittle
