// x^-s is the integral of sin(pi s) / pi * t^-s / (x + t) over t > 0. Its rational interpolant at
// Zolotarev's points is near-best (Beckermann, Bisch and Luce, 2022), and is the Gauss rule for
// that measure divided by the product of t + point. A Gauss rule has real nodes and positive
// weights.
#include "solve/fractional/rational.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>

#include "support/text.hpp"
#include "whittle/error.hpp"

namespace whittle {
namespace {

// Nodes crowd at the ends of the mapped interval, and their distance from the ends is what counts.
using Real = long double;
using Reals = std::vector<Real>;
constexpr Real long_pi = 3.14159265358979323846264338L;

Real quarter_period(Real complementary_modulus) {
  Real a = 1;
  Real b = complementary_modulus;
  for (int i = 0; i < 16; ++i) std::tie(a, b) = std::pair((a + b) / 2, std::sqrt(a * b));
  return long_pi / (2 * a);
}

/// On [1 / ratio, ratio]: the values of 1 / (ratio dn^2) at equal steps, by the sech series of dn.
Reals zolotarev_points(Real ratio, int count) {
  const Real period = quarter_period(1 / ratio);
  const Real scale = long_pi / (2 * quarter_period(std::sqrt(1 - 1 / (ratio * ratio))));
  Reals points(count);
  for (int i = 0; i < count; ++i) {
    Real dn = 0;
    for (int n = -12; n <= 12; ++n)
      dn += scale / std::cosh(scale * period * ((i + 0.5L) / count - 2 * n));
    points[i] = 1 / (ratio * dn * dn);
  }
  return points;
}

/// A discrete measure in y = t / (1 + t).
struct Measure {
  Reals nodes;
  Reals weights;
};

/// The trapezoid rule in log t. Its tails, which hold nearly everything as s nears 0 or 1, are
/// summed in closed form.
Measure stieltjes_measure(Real power, Real ratio) {
  constexpr Real step = 0.125;
  const int half = static_cast<int>((std::log(ratio) + 34) / step);
  Measure measure;
  for (int j = -half; j <= half; ++j) {
    const Real t = std::exp(j * step);
    Real weight = step * std::sin(long_pi * std::min(power, 1 - power)) / long_pi *
                  std::pow(t, 1 - power) / (1 + t);
    if (std::abs(j) == half) weight /= -std::expm1(-step * (j < 0 ? 1 - power : power));
    measure.nodes.push_back(t / (1 + t));
    measure.weights.push_back(weight);
  }
  return measure;
}

struct JacobiMatrix {
  Reals diagonal;
  Reals beside;  ///< beside[0] is the root of the measure's mass.

  /// The sum of the squares of the orthonormal polynomials.
  Real christoffel_sum(Real y) const {
    Real before = 0;
    Real value = 1 / beside[0];
    Real sum = value * value;
    for (std::size_t k = 1; k < diagonal.size(); ++k) {
      before = std::exchange(value,
                             ((y - diagonal[k - 1]) * value - beside[k - 1] * before) / beside[k]);
      sum += value * value;
    }
    return sum;
  }

  /// By bisection on the Sturm count.
  Real eigenvalue(int index) const {
    Real low = 0;
    Real high = 1;
    for (int halving = 0; halving < 128; ++halving) {
      const Real middle = (low + high) / 2;
      Real pivot = 1;
      int below = 0;
      for (std::size_t k = 0; k < diagonal.size(); ++k) {
        pivot = diagonal[k] - middle - (k > 0 ? beside[k] * beside[k] / pivot : 0);
        below += pivot < 0 ? 1 : 0;
      }
      (below > index ? high : low) = middle;
    }
    return low;
  }
};

JacobiMatrix lanczos(const Measure& measure, int size) {
  const auto inner = [](const Reals& a, const Reals& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), Real{0});
  };
  JacobiMatrix matrix;
  std::vector<Reals> basis;
  Reals next(measure.weights.size());
  for (std::size_t i = 0; i < next.size(); ++i) next[i] = std::sqrt(measure.weights[i]);
  for (int k = 0; k < size; ++k) {
    matrix.beside.push_back(std::sqrt(inner(next, next)));
    for (Real& entry : next) entry /= matrix.beside.back();
    basis.push_back(next);
    for (std::size_t i = 0; i < next.size(); ++i) next[i] *= measure.nodes[i];
    matrix.diagonal.push_back(inner(next, basis.back()));
    for (auto earlier = basis.rbegin(); earlier != basis.rend(); ++earlier) {
      const Real overlap = inner(next, *earlier);
      for (std::size_t i = 0; i < next.size(); ++i) next[i] -= overlap * (*earlier)[i];
    }
  }
  return matrix;
}

/// On [1 / ratio, ratio].
PartialFractions interpolant(Real power, Real ratio, int poles) {
  const Reals points = zolotarev_points(ratio, 2 * poles);
  const auto divisor = [&](Real y) {
    Real product = 1;
    for (const Real point : points) product *= y + point * (1 - y);
    return product;
  };
  Measure measure = stieltjes_measure(power, ratio);
  for (std::size_t i = 0; i < measure.nodes.size(); ++i)
    measure.weights[i] /= divisor(measure.nodes[i]);

  const JacobiMatrix matrix = lanczos(measure, poles);
  PartialFractions fractions;
  for (int index = 0; index < poles; ++index) {
    const Real y = std::min(matrix.eigenvalue(index), 1 - 1e-19L);
    fractions.push_back({static_cast<double>(y / (1 - y)),
                         static_cast<double>(divisor(y) / matrix.christoffel_sum(y) / (1 - y))});
  }
  return fractions;
}

double worst_error(const PartialFractions& fractions, double power, double ratio) {
  const int half = 20 * static_cast<int>(fractions.size());
  double worst = 0;
  for (int i = -half; i <= half; ++i) {
    const double x = std::pow(ratio, std::sin(M_PI / 2 * i / half));
    const double error = std::abs(evaluate(fractions, x) * std::pow(x, power) - 1);
    if (!(error <= worst)) worst = error;
  }
  return worst;
}

/// Of the interval's upper end to its geometric mean.
double ratio_of(const Interval& interval) {
  return std::max(interval.high / std::sqrt(interval.low * interval.high), 2.0);
}

/// From an interval whose geometric mean is 1.
PartialFractions moved_to(const Interval& interval, double power, PartialFractions fractions) {
  const double centre = std::sqrt(interval.low * interval.high);
  for (auto& [shift, weight] : fractions) {
    shift *= centre;
    weight *= std::pow(centre, 1 - power);
  }
  return fractions;
}

}  // namespace

PartialFractions rational_power_with(int poles, double power, const Interval& interval) {
  return moved_to(interval, power, interpolant(power, ratio_of(interval), poles));
}

PartialFractions rational_power(double power, const Interval& interval, double tolerance) {
  const double ratio = ratio_of(interval);
  // The error is about 4 sin(pi s) exp(-rate poles).
  const double rate = M_PI * M_PI / std::log(4 * ratio);
  const int first =
      std::max(1, static_cast<int>(std::log(std::sin(M_PI * power) / tolerance) / rate));
  for (int poles = first; poles < first + 8; ++poles) {
    PartialFractions fractions = interpolant(power, ratio, poles);
    if (worst_error(fractions, power, ratio) <= 0.98 * tolerance)
      return moved_to(interval, power, std::move(fractions));
  }
  throw InputError("a fractional power cannot be had to " + to_text(tolerance) +
                   " at a condition number of " + to_text(ratio * ratio, 2) +
                   "; loosen the fractional tolerance or shorten the range");
}

}  // namespace whittle
