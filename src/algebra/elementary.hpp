// Elementary functions without branches or calls, so that loops over them vectorise.
#pragma once

#include <cmath>
#include <cstdint>
#include <utility>

#include "support/hash.hpp"

namespace whittle {

inline constexpr std::uint64_t bits_of_one = 0x3FF0000000000000;
inline constexpr int fraction_bits = 52;

/// Of a positive number that is not subnormal; finite for any other.
inline double logarithm(double x) {
  constexpr std::uint64_t bits_of_root_half = 0x3FE6A09E667F3BCD;
  const std::uint64_t exponent =
      (bit_cast<std::uint64_t>(x) + bits_of_one - bits_of_root_half) >> fraction_bits;
  const auto near_one =
      bit_cast<double>(bit_cast<std::uint64_t>(x) + bits_of_one - (exponent << fraction_bits));
  const double s = (near_one - 1) / (near_one + 1);
  double series = 0;
#pragma GCC unroll 11
  for (int k = 21; k > 0; k -= 2) series = series * (s * s) + 2.0 / k;
  const double power_of_two = bit_cast<double>(0x4330000000000000 | exponent) - (0x1p52 + 1023);
  return power_of_two * M_LN2 + s * series;
}

/// Of 2 pi (turn - 1/2), by doubling a quarter of that angle twice.
inline std::pair<double, double> cosine_and_sine(double turn) {
  const double angle = M_PI_2 * (turn - 0.5);
  double cosine = 1;
  double sine = 1;
#pragma GCC unroll 8
  for (int k = 16; k > 0; k -= 2) {
    cosine = 1 - cosine * (angle * angle) * (1.0 / (k * (k - 1)));
    sine = 1 - sine * (angle * angle) * (1.0 / (k * (k + 1)));
  }
  sine *= angle;
  const double half_cosine = (cosine - sine) * (cosine + sine);
  const double half_sine = 2 * cosine * sine;
  return {(half_cosine - half_sine) * (half_cosine + half_sine), 2 * half_cosine * half_sine};
}

}  // namespace whittle
