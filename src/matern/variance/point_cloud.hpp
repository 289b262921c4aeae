#pragma once

#include <petscsys.h>

#include <cstdint>
#include <vector>

#include "algebra/point.hpp"

namespace whittle {

/// This rank's share of some points.
struct PointCloud {
  MPI_Comm comm;
  const std::vector<Point>& points;
  const std::vector<std::int64_t>& keys;  ///< They break ties alike on any number of ranks.
  int space_dimension;
  Box box;  ///< Around all the ranks' points.
};

}  // namespace whittle
