#pragma once

#include <vector>

namespace whittle {

/// The values that an axis or a colour bar spans.
struct Scale {
  /// Around the finite values, with some room if they are all one.
  static Scale around(const std::vector<double>& values);

  /// From 0 at `low` to 1 at `high`.
  double share(double value) const { return (value - low) / (high - low); }

  /// Round values within the scale: at least about this many, and under two and a half times that.
  std::vector<double> ticks(double count) const;

  double low = 0;
  double high = 1;
};

}  // namespace whittle
