#include <catch2/catch.hpp>

#include <cmath>
#include <random>

#include "io/output/scale.hpp"

using namespace whittle;

TEST_CASE("An axis has the ticks that one would draw by hand", "[io]") {
  using Ticks = std::vector<double>;
  CHECK_THAT((Scale{0, 1}.ticks(4)), Catch::Approx(Ticks{0, 0.2, 0.4, 0.6, 0.8, 1}));
  CHECK(Scale{-2431, 2677}.ticks(4) == Ticks{-2000, -1000, 0, 1000, 2000});
  CHECK(Scale{5200013, 5200171}.ticks(3) == Ticks{5200050, 5200100, 5200150});
}

TEST_CASE("Ticks are round, inside the scale, and about as many as were asked for", "[io]") {
  std::mt19937 generator(0);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (int trial = 0; trial < 1000; ++trial) {
    const double length = std::pow(10, 12 * uniform(generator));
    const double low = 1000 * length * uniform(generator);
    const Scale scale{low, low + length};
    const std::vector<double> ticks = scale.ticks(4);
    CAPTURE(low, length);
    REQUIRE((ticks.size() >= 4 && ticks.size() <= 10));
    CHECK((scale.share(ticks.front()) > -1e-6 && scale.share(ticks.back()) < 1 + 1e-6));
    const double step = ticks[1] - ticks[0];
    const double digit = step / std::pow(10, std::floor(std::log10(1.01 * step)));
    CHECK((digit == Approx(1) || digit == Approx(2) || digit == Approx(5)));
    CHECK(std::abs(std::remainder(ticks[0] / step, 1)) < 1e-6);
  }
}
