#include "infer/principal_axes.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/dense.hpp"
#include "algebra/point.hpp"

namespace whittle {
namespace {

/// Of a line, whose two directions are alike.
double degrees_of(double along, double across) {
  return std::remainder(std::atan2(across, along) * 180 / pi, 180);
}

}  // namespace

PrincipalAxes::PrincipalAxes(const std::vector<double>& numbers, int dimension) {
  const int last = dimension - 1;
  DenseMatrix axes(dimension, dimension);
  auto number = numbers.begin();
  for (int i = 0; i < last; ++i) {
    for (int j = i; j < dimension; ++j) axes(i, j) = axes(j, i) = *number++;
    axes(last, last) -= axes(i, i);
  }
  stretches = diagonalise(axes);
  for (double& stretch : stretches) stretch = std::exp(stretch);
  for (int i = 0; i < dimension; ++i) {
    for (int j = i; j < dimension; ++j) {
      double& entry = theta.emplace_back(0);
      for (int k = 0; k < dimension; ++k)
        entry += axes(i, k) * axes(j, k) * stretches[k] * stretches[k];
    }
  }

  angles = {degrees_of(axes(0, 0), axes(1, 0))};
  if (dimension == 2) return;
  // The axes are the columns of the turns about z, y and x, multiplied in that order.
  const Point first = std::copysign(1.0, axes(0, 0)) * Point{axes(0, 0), axes(1, 0), axes(2, 0)};
  const Point third{axes(0, 2), axes(1, 2), axes(2, 2)};
  angles.push_back(-std::asin(std::clamp(first[2], -1.0, 1.0)) * 180 / pi);
  angles.push_back(degrees_of(third[2], cross(third, first)[2]));
}

}  // namespace whittle
