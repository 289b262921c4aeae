#pragma once

#include <petscmat.h>

#include <vector>

#include "whittle/handle.hpp"

namespace whittle {

/// A matrix and ever coarser Galerkin approximations of it.
struct Hierarchy {
  std::vector<Handle<Mat>> operators;  ///< The matrix itself comes first.

  /// Each is to the level with its index, from the next coarser one.
  std::vector<Handle<Mat>> interpolations;
};

/// Collective. Another matrix on the same levels.
std::vector<Handle<Mat>> on_levels(const Hierarchy& hierarchy, Mat matrix);

/// Collective. Each level's operator plus `shift` times that level's of `others`.
Hierarchy shifted(const Hierarchy& hierarchy, double shift, const std::vector<Handle<Mat>>& others);

}  // namespace whittle
