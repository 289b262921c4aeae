// Standard normal numbers that are a function of the seed, the sample and a key alone.
//
// Philox4x32-10 has the seed as its key, and the unknown's key and half the sample's index as its
// counter. Box and Muller's transform turns its 128 bits into an even and an odd sample's values.
// Stored fields rely on this definition: do not change it.
#pragma once

#include <cstdint>
#include <vector>

#include "algebra/block.hpp"
#include "petsc/columns.hpp"

namespace whittle {

/// Things other than unknowns that need noise. Each has keys of its own.
enum class NoiseUse : std::int64_t { modes = 1, observations, restarts, residuals };

inline constexpr std::int64_t keys_for_each_use = std::int64_t{1} << 48;

inline std::int64_t noise_key(NoiseUse use, std::int64_t index) {
  return static_cast<std::int64_t>(use) * keys_for_each_use + index;
}

/// For the vectors that estimates start from; apart from the seeds that people choose.
inline constexpr std::uint64_t probing_seed = 0x5EC72A1;

std::vector<std::int64_t> noise_keys(NoiseUse use, std::int64_t first, PetscInt count);

/// Fills the vectors in use with the samples from `first` on, with a row for each key.
void fill_with_noise(std::uint64_t seed, std::uint64_t first, const std::vector<std::int64_t>& keys,
                     Block& block);
void fill_with_noise(std::uint64_t seed, std::uint64_t first, const std::vector<std::int64_t>& keys,
                     Columns columns);

}  // namespace whittle
