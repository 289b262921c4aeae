#pragma once

#include <string>

#include "io/output/canvas.hpp"
#include "io/output/scale.hpp"

namespace whittle {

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
