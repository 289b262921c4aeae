#include "io/output/axes.hpp"

#include <algorithm>

#include "support/text.hpp"

namespace whittle {
namespace {

constexpr double tick_length = 4;
constexpr double pixels_between_rows = 90;

std::string label(double tick) {
  return to_text(tick, 10);
}

/// `side` is 1 for ticks that point to the right, and -1 for the left.
void draw_upward_ticks(Canvas& canvas, const Frame& frame, double x, double side) {
  for (const double tick : frame.up.ticks(std::max(1.0, frame.height / pixels_between_rows))) {
    const double y = frame.position(0, tick)[1];
    canvas.line({x, y}, {x + side * tick_length, y});
    canvas.text({x + side * (tick_length + 3), y}, side > 0 ? 0 : 1, label(tick));
  }
}

}  // namespace

void draw_axes(Canvas& canvas, const Frame& frame, const std::string& across,
               const std::string& up) {
  constexpr double pixels_between_columns = 170;
  constexpr double gap = 2;  // So that the lines hide nothing.
  const double left = frame.left - gap;
  const double bottom = frame.top + frame.height + gap;
  canvas.line({left, frame.top}, {left, bottom});
  canvas.line({left, bottom}, {frame.left + frame.width, bottom});
  for (const double tick :
       frame.across.ticks(std::max(1.0, frame.width / pixels_between_columns))) {
    const double x = frame.position(tick, 0)[0];
    canvas.line({x, bottom}, {x, bottom + tick_length});
    canvas.text({x, bottom + 16}, 0.5, label(tick));
  }
  canvas.text({frame.left + frame.width / 2, bottom + 36}, 0.5, across);
  draw_upward_ticks(canvas, frame, left, -1);
  canvas.text({left - 7, frame.top - 20}, 1, up);
}

void draw_colour_bar(Canvas& canvas, const Frame& frame) {
  constexpr int width = 16;
  std::vector<double> shades;
  for (int y = 0; y < frame.height; ++y)
    shades.insert(shades.end(), width, 1 - (y + 0.5) / frame.height);
  const double left = frame.left + frame.width + 14;
  canvas.paint({left, frame.top}, width, shades);
  draw_upward_ticks(canvas, frame, left + width, 1);
}

}  // namespace whittle
