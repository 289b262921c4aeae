#include "io/output/scale.hpp"

#include <cmath>

#include "petsc/columns.hpp"

namespace whittle {

Scale Scale::around(const std::vector<double>& values) {
  auto [low, high] = finite_range(PETSC_COMM_SELF, as_column(values));
  if (low > high) low = high = 0;
  if (high - low > 1e-9 * std::abs(high)) return {low, high};
  const double padding = high != 0 ? 0.1 * std::abs(high) : 1;
  return {low - padding, high + padding};
}

std::vector<double> Scale::ticks(double count) const {
  const double longest = (high - low) / count;
  const double decade = std::pow(10, std::floor(std::log10(longest)));
  const double step = decade * (longest >= 5 * decade ? 5 : longest >= 2 * decade ? 2 : 1);
  constexpr double slack = 1e-9;
  std::vector<double> result;
  for (auto i = std::llround(std::ceil(low / step - slack));
       static_cast<double>(i) <= high / step + slack; ++i) {
    result.push_back(static_cast<double>(i) * step);
  }
  return result;
}

}  // namespace whittle
