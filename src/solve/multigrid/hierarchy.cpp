#include "solve/multigrid/hierarchy.hpp"

#include "petsc/objects.hpp"

namespace whittle {

std::vector<Handle<Mat>> on_levels(const Hierarchy& hierarchy, Mat matrix) {
  std::vector<Handle<Mat>> levels;
  levels.push_back(share(matrix));
  for (Mat interpolation : hierarchy.interpolations) {
    levels.push_back(congruent(levels.back(), interpolation));
    check(MatProductClear(levels.back()));
  }
  return levels;
}

Hierarchy shifted(const Hierarchy& hierarchy, double shift,
                  const std::vector<Handle<Mat>>& others) {
  Hierarchy result;
  for (Mat interpolation : hierarchy.interpolations)
    result.interpolations.push_back(share(interpolation));
  for (std::size_t level = 0; level < others.size(); ++level) {
    Handle<Mat>& sum = result.operators.emplace_back();
    check(MatDuplicate(hierarchy.operators[level], MAT_COPY_VALUES, sum.put()));
    check(MatAXPY(sum, shift, others[level], UNKNOWN_NONZERO_PATTERN));
  }
  return result;
}

}  // namespace whittle
