// The search for a maximum, on functions whose maxima are known.
#include <catch2/catch.hpp>

#include "algebra/maximise.hpp"

using namespace whittle;

namespace {

double search(const std::function<double(double)>& function, double start) {
  const auto within_bounds = [&](double x) {
    REQUIRE((x >= -5 && x <= 5));
    return function(x);
  };
  return maximise(within_bounds, bracket_maximum(within_bounds, start, {-5, 5}, 0.7, 2), 1e-4);
}

}  // namespace

TEST_CASE("A maximum is found from any start, inside or at a bound", "[algebra]") {
  const double start = GENERATE(-5.0, -1.3, 4.9, 5.0);
  const double top = GENERATE(-7.0, -4.99, 0.4, 4.8, 6.0);
  const auto expected = Approx(std::clamp(top, -5.0, 5.0)).margin(2e-4);
  CHECK(search([=](double x) { return x - std::exp(x - top); }, start) == expected);
  CHECK(search([=](double x) { return -std::abs(x - top); }, start) == expected);
  CHECK(search([=](double x) { return -std::pow(x - top, 4); }, start) == expected);
}

TEST_CASE("The search crosses plateaus and shallow valleys, and bears noise", "[algebra]") {
  const auto bump = [](double x) { return std::max(0.0, 1 - x * x); };
  CHECK(search([&](double x) { return bump(x + 3); }, 4) == Approx(-3).margin(2e-4));
  CHECK(search([&](double x) { return bump(x) + 3 * bump(x - 3); }, 0) == Approx(3).margin(2e-4));
  CHECK(search([](double x) { return 1e-4 * std::sin(1e6 * x) - x * x; }, 2) ==
        Approx(0).margin(0.03));
  CHECK(search([](double /*x*/) { return 1.0; }, 2) == 2);
}
