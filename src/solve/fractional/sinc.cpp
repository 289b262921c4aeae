#include "solve/fractional/sinc.hpp"

#include <algorithm>
#include <cmath>

namespace whittle {
namespace {

double nodes_for_tail(double decay, double spacing) {
  return std::ceil(std::pow(M_PI * std::log(spacing), 2) / (4 * decay));
}

}  // namespace

std::int64_t SincRule::shift_count(double power) const {
  return static_cast<std::int64_t>(nodes_for_tail(power, spacing) +
                                   nodes_for_tail(1 - power, spacing) + 1);
}

PartialFractions SincRule::fractions(double power) const {
  const double step = -1 / std::log(spacing);
  const double factor = step * std::sin(M_PI * power) / M_PI * std::pow(unit, power - 1);
  // Shifts beyond these act alike in double precision, so each tail is summed as a geometric
  // series.
  const double furthest = std::ceil((80 + std::abs(std::log(unit))) / step);
  const double above = nodes_for_tail(power, spacing);
  const double below = nodes_for_tail(1 - power, spacing);
  const auto tail = [&](double decay, double nodes) {
    return std::expm1(-decay * step * (nodes - furthest + 1)) / std::expm1(-decay * step);
  };

  PartialFractions result;
  const auto last = static_cast<int>(std::min(above, furthest));
  for (auto j = -static_cast<int>(std::min(below, furthest)); j <= last; ++j) {
    double weight = factor * std::exp((1 - power) * j * step);
    if (j == furthest) weight *= tail(power, above);
    if (j == -furthest) weight *= tail(1 - power, below);
    result.push_back({std::exp(j * step) / unit, weight});
  }
  return result;
}

}  // namespace whittle
