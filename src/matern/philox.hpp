// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011), for several counters at once. The tests hold
// it to Random123, whose scalar code a compiler vectorises at a third of this speed.
#pragma once

#ifdef __x86_64__
#include <immintrin.h>
#endif

#include <array>
#include <cstdint>
#include <cstring>

namespace whittle {

/// In each lane, the lower 32 bits times a factor.
template <class Words>
void multiply_lower_halves(Words& words, std::uint32_t factor) {
  words = (words & 0xFFFFFFFF) * factor;
}

#ifdef __x86_64__
// GCC 12 does not see that the above is one instruction.
using FourWords [[gnu::vector_size(32)]] = std::uint64_t;
using EightWords [[gnu::vector_size(64)]] = std::uint64_t;

[[gnu::target("avx2")]] inline void multiply_lower_halves(FourWords& words, std::uint32_t factor) {
  words = reinterpret_cast<FourWords>(
      _mm256_mul_epu32(reinterpret_cast<__m256i>(words), _mm256_set1_epi64x(factor)));
}

[[gnu::target("avx512f")]] inline void multiply_lower_halves(EightWords& words,
                                                             std::uint32_t factor) {
  words = reinterpret_cast<EightWords>(
      _mm512_maskz_mul_epu32(0xFF, reinterpret_cast<__m512i>(words), _mm512_set1_epi64(factor)));
}
#endif

template <class Strip>
class Philox {
 public:
  static constexpr int count = Strip::size;

  /// Each counter has its own lower 64 bits, and all share the upper ones.
  static void generate(std::uint64_t key, const std::uint64_t* lower, std::uint64_t upper,
                       std::uint64_t* first, std::uint64_t* second) {
    constexpr int lanes = count / 2;
    std::array<Philox, 2> halves{};
    halves[0].load(lower, upper);
    halves[1].load(lower + lanes, upper);
#pragma GCC unroll 10
    for (std::uint32_t round = 0; round < 10; ++round) {
      for (Philox& half : halves) {
        half.mix(static_cast<std::uint32_t>(key) + round * 0x9E3779B9,
                 static_cast<std::uint32_t>(key >> 32) + round * 0xBB67AE85);
      }
    }
    halves[0].store(first, second);
    halves[1].store(first + lanes, second + lanes);
  }

 private:
  using Words = typename Strip::Words;

  void load(const std::uint64_t* lower, std::uint64_t upper) {
    std::array<std::uint64_t, count / 2> uppers{};
    uppers.fill(upper);
    std::memcpy(&a_, lower, sizeof(Words));
    std::memcpy(&c_, uppers.data(), sizeof(Words));
    b_ = a_ >> 32;
    d_ = c_ >> 32;
  }

  void mix(std::uint64_t first_key, std::uint64_t second_key) {
    Words first = a_;
    Words second = c_;
    multiply_lower_halves(first, 0xD2511F53);
    multiply_lower_halves(second, 0xCD9E8D57);
    a_ = (second >> 32) ^ b_ ^ first_key;
    c_ = (first >> 32) ^ d_ ^ second_key;
    b_ = second;
    d_ = first;
  }

  void store(std::uint64_t* first, std::uint64_t* second) const {
    const Words ab = a_ << 32 | (b_ & 0xFFFFFFFF);
    const Words cd = c_ << 32 | (d_ & 0xFFFFFFFF);
    std::memcpy(first, &ab, sizeof(Words));
    std::memcpy(second, &cd, sizeof(Words));
  }

  // Only the lower half of each lane counts.
  Words a_{};
  Words b_{};
  Words c_{};
  Words d_{};
};

}  // namespace whittle
