#include "boundary/radial_kernel.hpp"

#include <algorithm>
#include <cmath>

#include "mesh/geometry.hpp"

namespace whittle {
namespace {

constexpr double vanishing_distance = 100;

double matern_correlation(double nu, double z) {
  if (z <= 0) return 1;
  if (z > vanishing_distance) return 0;
  return 2 * std::pow(z / 2, nu) * std::cyl_bessel_k(nu, z) / std::tgamma(nu);
}

double mean_of(const std::array<double, 4>& cubic) {
  return cubic[0] + cubic[1] / 2 + cubic[2] / 3 + cubic[3] / 4;
}

}  // namespace

double RadialTable::distance_at(int node) {
  return std::exp((lowest + node / per_unit) / 2);
}

RadialTable::RadialTable(const std::function<double(double)>& function) {
  std::vector<double> values(intervals + 1);
  for (int node = 0; node <= intervals; ++node) values[node] = function(distance_at(node));
  interpolate(values);
}

// Through each interval's ends and their outer neighbours.
void RadialTable::interpolate(const std::vector<double>& values) {
  cubics_.resize(intervals);
  for (int i = 0; i < intervals; ++i) {
    const double before = values[std::max(i - 1, 0)];
    const double after = values[std::min(i + 2, intervals)];
    const double second = (before + values[i + 1]) / 2 - values[i];
    const double third = (after - before) / 6 - (values[i + 1] - values[i]) / 2;
    cubics_[i] = {values[i], values[i + 1] - values[i] - second - third, second, third};
  }
}

RadialTable RadialTable::integral(int power) const {
  const RadialTable integrand([&](double z) { return at(z) * std::pow(z, power + 1); });
  std::vector<double> sums(intervals + 1, 0.0);
  for (int i = 0; i < intervals; ++i) {
    sums[i + 1] = sums[i] + mean_of(integrand.cubics_[i]) / (2 * per_unit);
  }
  RadialTable result;
  result.interpolate(sums);
  return result;
}

RadialTable greens_product(int dimension, double nu) {
  return RadialTable([=](double z) {
    if (z > vanishing_distance) return 0.0;
    const double greens =
        dimension == 2 ? std::cyl_bessel_k(0.0, z) : std::exp(-z) / (dimension == 3 ? z : 1);
    return greens * matern_correlation(nu, z);
  });
}

RadialKernel::RadialKernel(int mesh_dimension, double nu, bool may_be_curved)
    : dimension(mesh_dimension),
      is_planar(dimension < 3 && !may_be_curved),
      product(greens_product(dimension, nu)) {
  const RadialTable within = product.integral(dimension - 1);
  const double total = within.at(2 * vanishing_distance);
  half_space_volume = total * std::array{1.0, pi, 2 * pi}[dimension - 1];
  missing_volume = may_be_curved ? half_space_volume : 0;
  volume = RadialTable([&](double z) {
    return (within.at(z) - (may_be_curved ? total : 0)) / std::pow(z, dimension);
  });
  if (dimension == 2) product_on_line = product.integral(0);
  if (dimension < 3) return;
  product_in_plane = product.integral(1);
  volume_in_plane = volume.integral(1);
}

}  // namespace whittle
