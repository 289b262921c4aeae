#pragma once

#include <string>
#include <vector>

#include "io/output/canvas.hpp"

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

/// A rectangle of a picture, and the coordinates that it shows.
struct Frame {
  Canvas::Position position(double x, double y) const {
    return {left + width * across.share(x), top + height * (1 - up.share(y))};
  }

  double left;
  double top;
  double width;
  double height;
  Scale across;
  Scale up;
};

/// With ticks and names, below the frame and to its left.
void draw_axes(Canvas& canvas, const Frame& frame, const std::string& across,
               const std::string& up);

/// To the right of the frame, for its upward scale.
void draw_colour_bar(Canvas& canvas, const Frame& frame);

}  // namespace whittle
