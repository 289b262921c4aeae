#pragma once

#include <pybind11/numpy.h>

#include <vector>

#include "algebra/dense.hpp"
#include "algebra/point.hpp"
#include "whittle/space.hpp"

namespace whittle {

using Array = pybind11::array_t<double, pybind11::array::c_style | pybind11::array::forcecast>;

/// Between NumPy's whole arrays, with a field in each row, and each rank's entries of PETSc's
/// vectors.
class Layout {
 public:
  /// Collective. The arrays are in the mesh file's order, or else in that of the global vectors.
  Layout(Space space, bool in_file_order);

  const Space& space() const { return space_; }
  const std::vector<PetscInt>& places() const { return places_; }

  /// Collective.
  Array to_array(ConstColumns fields) const;
  DenseMatrix from_array(const Array& fields) const;

 private:
  Space space_;
  PetscInt size_;
  std::vector<PetscInt> places_;
};

/// From an array with a point in each row.
std::vector<Point> points_in(const Array& rows);

}  // namespace whittle
