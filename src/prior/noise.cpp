#include "prior/noise.hpp"

#include <Random123/philox.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "petsc/hash.hpp"
#include "solve/simd.hpp"

namespace whittle {
namespace {

// The logarithm, sine and cosine are written without branches or calls, so that they vectorise.

constexpr std::uint64_t bits_of_one = 0x3FF0000000000000;
constexpr int fraction_bits = 52;

/// The middle of one of 2^52 equal parts of (0, 1), chosen by the upper bits.
double uniform(std::uint64_t bits) {
  return bit_cast<double>(bits_of_one | bits >> (64 - fraction_bits)) - (1 - 0x1p-53);
}

double logarithm(double x) {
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
std::pair<double, double> cosine_and_sine(double turn) {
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

constexpr int batch = 64;

struct Normals {
  std::array<double, batch> even;
  std::array<double, batch> odd;
};

void draw(std::uint64_t seed, std::uint64_t pair, const std::array<std::int64_t, batch>& keys,
          Normals& normals) {
  const auto low = [](std::uint64_t bits) { return static_cast<std::uint32_t>(bits); };
  std::array<std::array<std::uint32_t, batch>, 4> words{};
  for (int i = 0; i < batch; ++i) {
    const philox4x32_ctr_t bits =
        philox4x32_R(10, {{low(keys[i]), low(keys[i] >> 32), low(pair), low(pair >> 32)}},
                     {{low(seed), low(seed >> 32)}});
    for (int word = 0; word < 4; ++word) words[word][i] = bits.v[word];
  }
  for (int i = 0; i < batch; ++i) {
    const double radius =
        std::sqrt(-2 * logarithm(uniform(std::uint64_t{words[0][i]} << 32 | words[1][i])));
    const auto [cosine, sine] =
        cosine_and_sine(uniform(std::uint64_t{words[2][i]} << 32 | words[3][i]));
    normals.even[i] = radius * cosine;
    normals.odd[i] = radius * sine;
  }
}

struct Destination {
  double* data;
  std::ptrdiff_t row_stride;
  std::ptrdiff_t column_stride;
  PetscInt columns;
};

void fill(std::uint64_t seed, std::uint64_t first, const std::vector<std::int64_t>& keys,
          const Destination& to) {
  vectorised([&](auto /*strip*/) {
    std::array<std::int64_t, batch> batch_keys{};
    Normals normals{};
    const auto total = static_cast<std::ptrdiff_t>(keys.size());
    for (std::ptrdiff_t start = 0; start < total; start += batch) {
      const std::ptrdiff_t rows = std::min<std::ptrdiff_t>(batch, total - start);
      std::copy_n(keys.begin() + start, rows, batch_keys.begin());
      for (PetscInt column = 0; column < to.columns; ++column) {
        const std::uint64_t sample = first + column;
        if (column == 0 || sample % 2 == 0) draw(seed, sample / 2, batch_keys, normals);
        const std::array<double, batch>& values = sample % 2 == 0 ? normals.even : normals.odd;
        double* entry = to.data + start * to.row_stride + column * to.column_stride;
        for (std::ptrdiff_t i = 0; i < rows; ++i) entry[i * to.row_stride] = values[i];
        if (to.column_stride > 1) continue;
        // Meanwhile this column's share of the next batch of rows comes from memory.
        const double* next = to.data + (start + batch) * to.row_stride + column * batch;
        for (int i = 0; i < batch; i += 8) __builtin_prefetch(next + i);
      }
    }
  });
}

}  // namespace

std::vector<std::int64_t> noise_keys(NoiseUse use, std::int64_t first, PetscInt count) {
  std::vector<std::int64_t> keys(count);
  std::iota(keys.begin(), keys.end(), (static_cast<std::int64_t>(use) << 48) + first);
  return keys;
}

void fill_with_noise(std::uint64_t seed, std::uint64_t first, const std::vector<std::int64_t>& keys,
                     Block& block) {
  if (block.used() < block.width()) block.fill(0);
  fill(seed, first, keys, {block.data(), block.width(), 1, block.used()});
}

void fill_with_noise(std::uint64_t seed, std::uint64_t first, const std::vector<std::int64_t>& keys,
                     Columns columns) {
  fill(seed, first, keys, {columns.data, 1, columns.stride, columns.count});
}

}  // namespace whittle
