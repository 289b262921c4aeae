#include "solve/fractional/simple_poles.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace whittle {
namespace {

/// x^-whole with its pole split into `count` at Chebyshev points within `radius` of 0: the
/// polynomial part of Q / x^whole, over Q, the product of x + shift.
class SpreadPole {
 public:
  SpreadPole(int whole, int count, double radius) : numerator_{1} {
    for (int i = 0; i < count; ++i) {
      shifts_.push_back(radius * std::sin(M_PI * (2 * i + 1 - count) / (2 * count)));
      numerator_.push_back(0);
      for (int k = i + 1; k > 0; --k) numerator_[k] += shifts_.back() * numerator_[k - 1];
    }
    numerator_.resize(count - whole + 1);
  }

  /// At one of its poles, the residue.
  double operator()(double x) const {
    double value = 0;
    for (const double coefficient : numerator_) value = value * x + coefficient;
    for (const double shift : shifts_) value /= x + shift != 0 ? x + shift : 1;
    return value;
  }

  PartialFractions times(const PartialFractions& factor) const {
    PartialFractions result;
    for (const double shift : shifts_) {
      result.push_back({shift, (*this)(-shift) * (factor.empty() ? 1 : evaluate(factor, -shift))});
    }
    for (const auto& [shift, weight] : factor) result.push_back({shift, weight * (*this)(-shift)});
    return result;
  }

 private:
  std::vector<double> shifts_;
  std::vector<double> numerator_;  ///< Highest power first.
};

}  // namespace

SimplePoles with_simple_poles(int whole, const PartialFractions& factor, double least, double noise,
                              double tolerance) {
  if (whole == 0) return {factor, noise};
  const double exact = std::pow(least, -whole) * (factor.empty() ? 1 : evaluate(factor, least));
  SimplePoles best{{}, std::numeric_limits<double>::infinity()};
  for (int count = whole; count <= whole + 10 && best.error > tolerance; ++count) {
    for (int size = 0; size < 60; ++size) {
      const SpreadPole spread(whole, count, 0.6 * least * std::pow(0.8, size));
      SimplePoles candidate{spread.times(factor),
                            std::abs(spread(least) * std::pow(least, whole) - 1)};
      for (const auto& [shift, weight] : candidate.fractions) {
        candidate.error += noise * std::abs(weight) * least / std::pow(least + shift, 2) / exact;
      }
      if (candidate.error < best.error) best = candidate;
    }
  }
  return best;
}

}  // namespace whittle
