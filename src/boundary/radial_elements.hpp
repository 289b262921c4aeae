#pragma once

#include <utility>
#include <vector>

namespace whittle {

/// Linear finite elements for 1 - Laplacian on radial functions, with a free end beyond `radius`.
class RadialElements {
 public:
  RadialElements(int dimension, double spacing, double radius);

  /// The nodal values of the Green's function of the operator's power, up to a constant factor.
  std::vector<double> greens_function(int power) const;

  /// The value and the slope.
  std::pair<double, double> evaluate(const std::vector<double>& values, double z) const;

 private:
  struct Tridiagonal {
    std::vector<double> diagonal;
    std::vector<double> beside;
  };

  std::vector<double> solve(std::vector<double> load) const;
  std::vector<double> weigh(const std::vector<double>& values) const;

  std::vector<double> nodes_;
  Tridiagonal stiffness_;
  Tridiagonal mass_;
};

}  // namespace whittle
