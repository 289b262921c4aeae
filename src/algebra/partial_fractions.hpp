#pragma once

#include <vector>

namespace whittle {

struct Interval {
  double low = 0;
  double high = 0;
};

/// weight / (x + shift).
struct Fraction {
  double shift = 0;
  double weight = 0;
};

using PartialFractions = std::vector<Fraction>;

inline double evaluate(const PartialFractions& fractions, double x) {
  double sum = 0;
  for (const auto& [shift, weight] : fractions) sum += weight / (x + shift);
  return sum;
}

/// An exponent as a whole number and a fraction in [0, 1).
struct SplitPower {
  /// A fraction too small to change any double is dropped.
  explicit SplitPower(double power)
      : whole(static_cast<int>(power + 1e-13)), fraction(power - whole) {
    if (fraction < 1e-13) fraction = 0;
  }

  int whole;
  double fraction;
};

}  // namespace whittle
