#include <catch2/catch.hpp>

#include "matern/noise.hpp"
#include "mesh/geometry.hpp"
#include "support/dense.hpp"

using namespace whittle;
using namespace whittle::test;

namespace {

using Words = std::array<std::uint32_t, 4>;

/// Philox4x32-10 one number at a time, as Salmon, Moraes, Dror and Shaw (2011) define it.
Words plain_philox(Words counter, std::array<std::uint32_t, 2> key) {
  for (int round = 0; round < 10; ++round) {
    const std::uint64_t first = std::uint64_t{0xD2511F53} * counter[0];
    const std::uint64_t second = std::uint64_t{0xCD9E8D57} * counter[2];
    counter = {static_cast<std::uint32_t>(second >> 32) ^ counter[1] ^ key[0],
               static_cast<std::uint32_t>(second),
               static_cast<std::uint32_t>(first >> 32) ^ counter[3] ^ key[1],
               static_cast<std::uint32_t>(first)};
    key = {key[0] + 0x9E3779B9, key[1] + 0xBB67AE85};
  }
  return counter;
}

}  // namespace

TEST_CASE("The reference Philox gives Random123's known answers", "[prior]") {
  CHECK(plain_philox({0, 0, 0, 0}, {0, 0}) ==
        Words{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8});
  CHECK(plain_philox({~0U, ~0U, ~0U, ~0U}, {~0U, ~0U}) ==
        Words{0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd});
  CHECK(plain_philox({0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344}, {0xa4093822, 0x299f31d0}) ==
        Words{0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1});
}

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
          plain_philox({word(keys[row], 0), word(keys[row], 1), word(pair, 0), word(pair, 1)},
                       {word(seed, 0), word(seed, 1)});
      const auto uniform = [&](int i) {
        return (bits[i] * 0x1p20 + (bits[i + 1] >> 12) + 0.5) * 0x1p-52;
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
