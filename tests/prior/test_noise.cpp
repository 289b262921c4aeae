#include <Random123/philox.h>
#include <catch2/catch.hpp>

#include "matern/noise.hpp"
#include "mesh/geometry.hpp"
#include "support/dense.hpp"

using namespace whittle;
using namespace whittle::test;

TEST_CASE("The noise is Box and Muller's transform of Philox", "[prior][kernels]") {
  const std::uint64_t seed = 0x123456789ABCDEF;
  const std::uint64_t first = (std::uint64_t{5} << 33) + 3;
  std::vector<std::int64_t> keys(1000);
  std::iota(keys.begin(), keys.end(), (std::int64_t{1} << 32) - 500);
  Dense actual(1000, 4);
  fill_with_noise(seed, first, keys, actual.all());

  Dense expected = actual;
  const auto word = [](std::uint64_t bits, int upper) {
    return static_cast<std::uint32_t>(bits >> (32 * upper));
  };
  for (PetscInt row = 0; row < 1000; ++row) {
    for (int sample = 0; sample < 4; ++sample) {
      const std::uint64_t pair = (first + sample) / 2;
      const auto bits =
          philox4x32_R(10, {{word(keys[row], 0), word(keys[row], 1), word(pair, 0), word(pair, 1)}},
                       {{word(seed, 0), word(seed, 1)}});
      const auto uniform = [&](int i) {
        return (bits.v[i] * 0x1p20 + (bits.v[i + 1] >> 12) + 0.5) * 0x1p-52;
      };
      const double angle = 2 * pi * (uniform(2) - 0.5);
      expected(row, sample) = std::sqrt(-2 * std::log(uniform(0))) *
                              ((first + sample) % 2 == 0 ? std::cos(angle) : std::sin(angle));
    }
  }
  CHECK(error_of(actual, expected) < 1e-14);
}

TEST_CASE("Samples and seeds are uncorrelated, with unit variance", "[prior]") {
  constexpr int count = 200'000;
  std::vector<std::int64_t> keys(count);
  std::iota(keys.begin(), keys.end(), 0);
  Dense noise(count, 9);
  for (int seed = 0; seed < 3; ++seed)
    fill_with_noise(seed, 0, keys, noise.all().slice(3 * seed, 3));
  CHECK(error_of(1.0 / count * (transposed(noise) * noise), identity(9)) <
        5 * std::sqrt(2.0 / count));
}
