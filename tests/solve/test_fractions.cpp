#include <catch2/catch.hpp>

#include "solve/fractional/rational.hpp"
#include "solve/fractional/simple_poles.hpp"
#include "solve/fractional/sinc.hpp"

using namespace whittle;

namespace {

double worst_error(const PartialFractions& fractions, double power, const Interval& interval) {
  double worst = 0;
  for (int i = 0; i <= 5000; ++i) {
    const double x = interval.low * std::pow(interval.high / interval.low, i / 5000.0);
    worst = std::max(worst, std::abs(evaluate(fractions, x) * std::pow(x, power) - 1));
  }
  return worst;
}

}  // namespace

TEST_CASE("A rational power meets its tolerance with positive terms", "[solve]") {
  const double power = GENERATE(1e-9, 5e-7, 0.025, 0.35, 0.5, 0.9, 1 - 5e-7, 1 - 1e-9);
  const double condition = GENERATE(1.0, 300.0, 1e8, 1e12);
  const double tolerance = GENERATE(1e-3, 1e-8, 1e-12);
  CAPTURE(power, condition, tolerance);
  const PartialFractions fractions = rational_power(power, {3, 3 * condition}, tolerance);
  CHECK(worst_error(fractions, power, {3, 3 * condition}) <= tolerance);
  for (const auto& [shift, weight] : fractions) CHECK((shift >= 0 && weight > 0));
}

TEST_CASE("A tolerance beyond the arithmetic is refused", "[solve]") {
  CHECK_THROWS_WITH(rational_power(0.5, {1, 1e20}, 1e-13), Catch::Contains("loosen"));
}

TEST_CASE("The inverse square root needs as few poles as the best approximation", "[solve]") {
  CHECK(rational_power(0.5, {1, 7e4}, 1e-8).size() <= 15);  // The best has 14.
  CHECK(rational_power(0.5, {1, 1e8}, 1e-8).size() <= 22);  // The best has 21.
}

TEST_CASE("Simple poles stand for any power", "[solve]") {
  const double power = GENERATE(0.7, 1.0, 1.999999, 2.0, 2.000001, 3.0, 4.7);
  CAPTURE(power);
  const SplitPower split(power);
  const auto factor =
      split.fraction > 0 ? rational_power(split.fraction, {1, 1e4}, 1e-8) : PartialFractions{};
  const SimplePoles poles = with_simple_poles(split.whole, factor, 1, 1e-14, 3e-7);
  CHECK(poles.error < 3e-7);
  CHECK(worst_error(poles.fractions, power, {1, 5}) < 1e-6);
  if (power == 2) CHECK(poles.fractions.size() == 2);
}

TEST_CASE("The sinc rule has the shifts of Antil and Saibaba's tables", "[solve]") {
  for (const auto& [side, count] :
       {std::pair{33, 123}, {65, 173}, {129, 235}, {257, 305}, {513, 387}}) {
    CHECK(SincRule{1.0 / side}.shift_count(0.5) == count);
    CHECK(SincRule{1.0 / side}.fractions(0.5).size() == static_cast<std::size_t>(count));
  }
  const std::array counts{846, 476, 364, 318, 305, 318, 364, 476, 846};
  for (int i = 0; i < 9; ++i) CHECK(SincRule{1.0 / 257}.shift_count(0.1 * (i + 1)) == counts[i]);
}

TEST_CASE("The sinc rule converges for powers near 0 and 1 too", "[solve]") {
  const double power = GENERATE(1e-6, 0.1, 0.5, 1 - 1e-6);
  CHECK(worst_error(SincRule{1.0 / 513, 100}.fractions(power), power, {1, 100}) < 1e-4);
}
