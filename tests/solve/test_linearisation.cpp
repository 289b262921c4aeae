#include <catch2/catch.hpp>

#include <cmath>

#include "solve/fractional/linearisation.hpp"
#include "support/dense.hpp"

using namespace whittle;
using namespace whittle::test;

TEST_CASE("A linearisation leaves the power, with its stated pivots and determinant", "[solve]") {
  const double power = GENERATE(0.55, 0.9, 1.0, 1.02, 1.5, 1.8, 2.0, 2.01, 2.5, 3.0, 3.3, 4.0, 4.7);
  const double largest = GENERATE(3.0, 1.1e3, 2e5, 1e9);
  CAPTURE(power, largest);
  const Linearisation form(power, largest);
  const int size = form.size();
  double worst = 0;
  for (int step = 0; step <= 200; ++step) {
    const double x = std::pow(largest, step / 200.0);
    Dense matrix = x * form.of_stiffness + form.of_mass;
    double log_determinant = form.log_factor;
    for (const double shift : form.shifts) log_determinant += std::log(x + shift);
    bool has_its_signs = true;
    for (int k = 0; k < size; ++k) {
      has_its_signs = has_its_signs && form.signs[k] * matrix(k, k) > 0;
      log_determinant -= std::log(std::abs(matrix(k, k)));
      for (int i = k + 1; i < size; ++i) {
        for (int j = k + 1; j < size; ++j)
          matrix(i, j) -= matrix(i, k) * matrix(k, j) / matrix(k, k);
      }
    }
    REQUIRE(has_its_signs);
    // The poles span the interval, and the elimination takes differences of their terms.
    REQUIRE(std::abs(log_determinant) < 1e-11 + 1e-15 * largest);
    worst = std::max(worst, std::abs(matrix(size - 1, size - 1) / std::pow(x, power) - 1));
  }
  CHECK(worst < (power == std::round(power) ? 1e-13 : Linearisation::tolerance));
}
