#pragma once

#include <cairo.h>

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace whittle {

/// A white picture to draw on, in pixels from its top left corner.
class Canvas {
 public:
  using Position = std::array<double, 2>;

  Canvas(int width, int height);

  /// Shades run from 0 (dark blue) to 1 (yellow), by rows. NaN leaves a pixel alone.
  void paint(const Position& corner, int width, const std::vector<double>& shades);
  void line(const Position& from, const Position& to);

  /// The colour is 0xRRGGBB.
  void curve(const std::vector<Position>& path, std::uint32_t colour);

  /// `anchor` is 0 for text that starts at the position, 0.5 for centred, and 1 for ending there.
  void text(const Position& position, double anchor, const std::string& words);

  std::string png() const;

 private:
  std::unique_ptr<cairo_surface_t, void (*)(cairo_surface_t*)> surface_;
  std::unique_ptr<cairo_t, void (*)(cairo_t*)> pen_;
};

}  // namespace whittle
