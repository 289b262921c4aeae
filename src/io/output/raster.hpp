#pragma once

#include <vector>

#include "io/output/writer.hpp"

namespace whittle {

/// The pixels of a picture of some sites, as weights of their values. A volume is cut across the
/// middle of its last axis, and a surface is seen along the axis on which it is thinnest.
class Raster {
 public:
  /// The longer side has this many pixels.
  Raster(const Sites& sites, int pixels);

  /// Pixels on each side of the box.
  static constexpr int border = 2;

  int width() const { return width_; }
  int height() const { return height_; }

  /// The axes that run rightwards and upwards.
  const std::array<int, 2>& axes() const { return axes_; }
  const Box& box() const { return box_; }

  /// By rows from the top; NaN where there is no cell.
  std::vector<double> values(const std::vector<double>& field) const;

 private:
  struct Pixel {
    Corners sites = no_corners;
    std::array<double, 4> weights{};
    double depth = -Box::far;
  };

  Point to_pixels(const Point& point) const;
  void draw_cell(const Simplex& simplex, const Pixel& pixel);
  void draw_line(const Simplex& simplex, const Pixel& pixel);

  bool on_cells_;
  Box box_;
  std::array<int, 2> axes_{0, 1};
  double scale_ = 1;
  int width_ = 0;
  int height_ = 0;
  std::vector<Pixel> pixels_;
};

}  // namespace whittle
