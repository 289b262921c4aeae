// Runs a kernel with the widest vector instructions that this processor has.
#pragma once

#include <cstdint>
#include <cstring>

namespace whittle {

enum class Instructions { portable, avx2, avx512 };

/// The best that the processor has, or less if -whittle_instructions asks for less.
Instructions chosen_instructions();

/// Two registers' worth of doubles: the unit in which kernels walk along a row of a Block.
template <int lanes>
struct Strip {
  static constexpr int size = 2 * lanes;
  static constexpr int most_in_registers = lanes == 8 ? 8 : 4;
  // NOLINTBEGIN(modernize-use-using): GCC ignores this attribute on a dependent alias.
  typedef double Register __attribute__((vector_size(sizeof(double) * lanes)));
  typedef std::uint64_t Words __attribute__((vector_size(sizeof(double) * lanes)));
  typedef int Indices __attribute__((vector_size(sizeof(int) * lanes)));
  // NOLINTEND(modernize-use-using)

  Register low;
  Register high;

  static void prefetch(const double* from) {
    constexpr int line = 8;
    for (int i = 0; i < size; i += line) __builtin_prefetch(from + i);
  }
  void load(const double* from) {
    std::memcpy(&low, from, sizeof(low));
    std::memcpy(&high, from + lanes, sizeof(high));
  }
  void store(double* to) const {
    std::memcpy(to, &low, sizeof(low));
    std::memcpy(to + lanes, &high, sizeof(high));
  }
  void add(double factor, const Strip& other) {
    low += factor * other.low;
    high += factor * other.high;
  }
  void subtract(double factor, const Strip& other) {
    low -= factor * other.low;
    high -= factor * other.high;
  }
  void scale(double factor) {
    low *= factor;
    high *= factor;
  }
};

/// A Strip for blocks of width 1.
struct Single {
  static constexpr int size = 1;
  double value;

  static void prefetch(const double* from) { __builtin_prefetch(from); }
  void load(const double* from) { value = *from; }
  void store(double* to) const { *to = value; }
  void add(double factor, const Single& other) { value += factor * other.value; }
  void subtract(double factor, const Single& other) { value -= factor * other.value; }
  void scale(double factor) { value *= factor; }
};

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

/// The same for the rows of a Block of this width.
template <class Kernel>
void vectorised_for(int width, const Kernel& kernel) {
  if (width > 1) return vectorised(kernel);
  vectorised([&](auto /*strip*/) { kernel(Single{}); });
}

}  // namespace whittle
