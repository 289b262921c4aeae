// Runs a kernel with the widest vector instructions that this processor has.
#pragma once

#include <cstdint>
#include <cstring>
#include <type_traits>

namespace whittle {

enum class Instructions { portable, avx2, avx512 };

/// The best that the processor has, or less if -whittle_instructions asks for less.
Instructions chosen_instructions();

/// Two registers' worth of numbers: the unit in which kernels walk along a row of a Block.
template <int lanes, class Number = double>
struct Strip {
  static constexpr int size = 2 * lanes;
  using Floats = Strip<lanes == 2 ? 4 : 8, float>;  ///< At most 16, which fill a cache line.
  static constexpr int most_in_registers = lanes == 8 ? 8 : 4;
  // NOLINTBEGIN(modernize-use-using): GCC ignores this attribute on a dependent alias.
  typedef Number Register __attribute__((vector_size(sizeof(Number) * lanes)));
  typedef std::uint64_t Words __attribute__((vector_size(sizeof(double) * lanes)));
  typedef int Indices __attribute__((vector_size(sizeof(int) * lanes)));
  // NOLINTEND(modernize-use-using)

  Register low;
  Register high;

  static void prefetch(const Number* from) {
    constexpr int line = 64 / sizeof(Number);
    for (int i = 0; i < size; i += line) __builtin_prefetch(from + i);
  }
  void load(const Number* from) {
    std::memcpy(&low, from, sizeof(low));
    std::memcpy(&high, from + lanes, sizeof(high));
  }
  void store(Number* to) const {
    std::memcpy(to, &low, sizeof(low));
    std::memcpy(to + lanes, &high, sizeof(high));
  }
  void add(Number factor, const Strip& other) {
    low += factor * other.low;
    high += factor * other.high;
  }
  void subtract(Number factor, const Strip& other) {
    low -= factor * other.low;
    high -= factor * other.high;
  }
  void scale(Number factor) {
    low *= factor;
    high *= factor;
  }
};

/// A Strip for blocks of width 1.
template <class Number>
struct SingleOf {
  static constexpr int size = 1;
  Number value;

  static void prefetch(const Number* from) { __builtin_prefetch(from); }
  void load(const Number* from) { value = *from; }
  void store(Number* to) const { *to = value; }
  void add(Number factor, const SingleOf& other) { value += factor * other.value; }
  void subtract(Number factor, const SingleOf& other) { value -= factor * other.value; }
  void scale(Number factor) { value *= factor; }
};

using Single = SingleOf<double>;

#ifdef __x86_64__
template <class Kernel>
[[gnu::target("avx512f,avx512dq,avx512vl,fma"), gnu::flatten]] void with_avx512(
    const Kernel& kernel) {
  kernel(Strip<8>{});
}

template <class Kernel>
[[gnu::target("avx2,fma"), gnu::flatten]] void with_avx2(const Kernel& kernel) {
  kernel(Strip<4>{});
}
#endif

/// Calls `kernel` with a Strip of the right type. All that it calls is inlined, and so compiled
/// for the chosen instructions.
template <class Kernel>
void vectorised(const Kernel& kernel) {
#ifdef __x86_64__
  const Instructions instructions = chosen_instructions();
  if (instructions == Instructions::avx512) return with_avx512(kernel);
  if (instructions == Instructions::avx2) return with_avx2(kernel);
#endif
  kernel(Strip<2>{});
}

/// The same for the rows of interleaved vectors, of which there are 1 or a multiple of 16.
template <class Number = double, class Kernel>
void vectorised_for(int width, const Kernel& kernel) {
  if (width == 1) return vectorised([&](auto /*strip*/) { kernel(SingleOf<Number>{}); });
  vectorised([&](auto strip) {
    using Doubles = decltype(strip);
    kernel(std::conditional_t<std::is_same_v<Number, float>, typename Doubles::Floats, Doubles>{});
  });
}

}  // namespace whittle
