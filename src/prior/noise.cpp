#include "prior/noise.hpp"

#include <Random123/philox.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "solve/elementary.hpp"
#include "solve/simd.hpp"

namespace whittle {
namespace {

/// The middle of one of 2^52 equal parts of (0, 1), chosen by the upper bits.
double uniform(std::uint64_t bits) {
  return bit_cast<double>(bits_of_one | bits >> (64 - fraction_bits)) - (1 - 0x1p-53);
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
