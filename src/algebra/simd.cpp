#include "algebra/simd.hpp"

#include <algorithm>

#include "petsc/options.hpp"

namespace whittle {
namespace {

Instructions available_instructions() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl")) {
    return Instructions::avx512;
  }
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return Instructions::avx2;
#endif
  return Instructions::portable;
}

Instructions allowed_instructions() {
  const Names<Instructions> names{{"portable", Instructions::portable},
                                  {"avx2", Instructions::avx2},
                                  {"avx512", Instructions::avx512}};
  return Options(PETSC_COMM_SELF, "whittle_", "Kernels")
      .choice("instructions", names, "the widest vector instructions to use")
      .value_or(Instructions::avx512);
}

}  // namespace

Instructions chosen_instructions() {
  static const Instructions chosen = std::min(available_instructions(), allowed_instructions());
  return chosen;
}

}  // namespace whittle
