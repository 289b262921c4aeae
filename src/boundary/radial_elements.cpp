#include "boundary/radial_elements.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace whittle {

RadialElements::RadialElements(int dimension, double spacing, double radius) : nodes_{0} {
  // Far out the elements grow, so that a very long range does not need countless nodes.
  constexpr double growth = 1e-3;
  while (nodes_.back() <= radius) {
    nodes_.push_back(nodes_.back() + std::max(spacing, growth * nodes_.back()));
  }
  stiffness_ =
      mass_ = {std::vector<double>(nodes_.size(), 0), std::vector<double>(nodes_.size(), 0)};

  const double offset = std::sqrt(0.15);
  const std::array<std::pair<double, double>, 3> gauss{
      {{0.5 - offset, 5.0 / 18}, {0.5, 8.0 / 18}, {0.5 + offset, 5.0 / 18}}};
  for (std::size_t i = 0; i + 1 < nodes_.size(); ++i) {
    const double length = nodes_[i + 1] - nodes_[i];
    for (const auto& [s, share] : gauss) {
      const double weight = share * length * std::pow(nodes_[i] + s * length, dimension - 1);
      for (Tridiagonal* matrix : {&stiffness_, &mass_}) {
        const double diffusion = matrix == &mass_ ? 0 : 1 / (length * length);
        matrix->diagonal[i] += weight * ((1 - s) * (1 - s) + diffusion);
        matrix->diagonal[i + 1] += weight * (s * s + diffusion);
        matrix->beside[i] += weight * (s * (1 - s) - diffusion);
      }
    }
  }
}

std::vector<double> RadialElements::solve(std::vector<double> load) const {
  std::vector<double> pivots = stiffness_.diagonal;
  for (std::size_t i = 1; i < load.size(); ++i) {
    const double factor = stiffness_.beside[i - 1] / pivots[i - 1];
    pivots[i] -= factor * stiffness_.beside[i - 1];
    load[i] -= factor * load[i - 1];
  }
  load.back() /= pivots.back();
  for (std::size_t i = load.size() - 1; i-- > 0;) {
    load[i] = (load[i] - stiffness_.beside[i] * load[i + 1]) / pivots[i];
  }
  return load;
}

std::vector<double> RadialElements::weigh(const std::vector<double>& values) const {
  std::vector<double> load(values.size(), 0);
  for (std::size_t i = 0; i < values.size(); ++i) {
    load[i] += mass_.diagonal[i] * values[i];
    if (i + 1 == values.size()) break;
    load[i] += mass_.beside[i] * values[i + 1];
    load[i + 1] += mass_.beside[i] * values[i];
  }
  return load;
}

std::vector<double> RadialElements::greens_function(int power) const {
  std::vector<double> impulse(nodes_.size(), 0);
  impulse.front() = 1;
  std::vector<double> values = solve(impulse);
  for (int i = 1; i < power; ++i) values = solve(weigh(values));
  return values;
}

std::pair<double, double> RadialElements::evaluate(const std::vector<double>& values,
                                                   double z) const {
  auto i =
      static_cast<std::size_t>(std::min(z / nodes_[1], static_cast<double>(nodes_.size() - 2)));
  if (nodes_[i] > z) i = std::upper_bound(nodes_.begin(), nodes_.end(), z) - nodes_.begin() - 1;
  const double slope = (values[i + 1] - values[i]) / (nodes_[i + 1] - nodes_[i]);
  return {values[i] + slope * (z - nodes_[i]), slope};
}

}  // namespace whittle
