#pragma once

#include <vector>

namespace whittle {

/// The Matérn correlation in free space, as a function of z = kappa r, from a table.
class MaternCorrelation {
 public:
  explicit MaternCorrelation(double nu);

  /// To about 1e-8.
  double operator()(double z) const { return 1 - semivariance(z); }

  /// 1 less the correlation. Its relative error is about 1e-8, and falls as z does.
  double semivariance(double z) const;

 private:
  /// The semivariance's logarithm, and its derivative in that of z.
  struct Knot {
    double value;
    double slope;
  };

  std::vector<Knot> knots_;
};

}  // namespace whittle
