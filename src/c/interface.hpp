// What the parts of the C interface share.
#pragma once

#include <optional>
#include <string>

#include "petsc/objects.hpp"
#include "whittle/laplace.hpp"
#include "whittle/whittle.h"

struct WhittleGaussianObject {
  whittle::Gaussian gaussian;
  std::string prefix;  ///< Of the options of the prior that it comes from.
  std::optional<whittle::Laplace> laplace = {};
};

namespace whittle {

template <class Pointer>
Pointer present(Pointer pointer) {
  if (pointer == nullptr) throw InputError("an argument is null");
  return pointer;
}

/// Collective. Into a user's vector, which must be shared among the ranks as the Gaussian's are.
inline void copy_field(const Gaussian& gaussian, Vec from, Vec to) {
  PetscInt rows = 0;
  check(VecGetLocalSize(present(to), &rows));
  require_rows(gaussian.covariance(), rows, "the vector");
  check(VecCopy(from, to));
}

}  // namespace whittle
