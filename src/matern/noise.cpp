#include "matern/noise.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "algebra/elementary.hpp"
#include "algebra/simd.hpp"
#include "matern/philox.hpp"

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

template <class Strip>
void draw(std::uint64_t seed, std::uint64_t pair, const std::array<std::uint64_t, batch>& keys,
          Normals& normals) {
  std::array<std::uint64_t, batch> first;
  std::array<std::uint64_t, batch> second;
  for (int i = 0; i < batch; i += Philox<Strip>::count)
    Philox<Strip>::generate(seed, &keys[i], pair, &first[i], &second[i]);
  std::array<double, batch> radii;
  for (int i = 0; i < batch; ++i) radii[i] = std::sqrt(-2 * logarithm(uniform(first[i])));
  for (int i = 0; i < batch; ++i) {
    const auto [cosine, sine] = cosine_and_sine(uniform(second[i]));
    normals.even[i] = radii[i] * cosine;
    normals.odd[i] = radii[i] * sine;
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
  vectorised([&](auto strip) {
    std::array<std::uint64_t, batch> batch_keys{};
    Normals normals{};
    const auto total = static_cast<std::ptrdiff_t>(keys.size());
    for (std::ptrdiff_t start = 0; start < total; start += batch) {
      const std::ptrdiff_t rows = std::min<std::ptrdiff_t>(batch, total - start);
      std::copy_n(keys.begin() + start, rows, batch_keys.begin());
      for (PetscInt column = 0; column < to.columns; ++column) {
        const std::uint64_t sample = first + column;
        if (column == 0 || sample % 2 == 0)
          draw<decltype(strip)>(seed, sample / 2, batch_keys, normals);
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
  std::iota(keys.begin(), keys.end(), noise_key(use, first));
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
