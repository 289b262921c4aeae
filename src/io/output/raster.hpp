#pragma once

#include <vector>

#include "io/output/raster_grid.hpp"
#include "io/output/writer.hpp"

namespace whittle {

/// The grid of a GIS raster around the sites.
RasterGrid grid_over(const Sites& sites, std::optional<double> cell_size);

/// The centres of pixels, as weights of the values at some sites. Cells in degrees are interpolated
/// on the globe.
class Raster {
 public:
  /// For a picture whose longer side has this many pixels. A volume is cut across the middle of its
  /// last axis, and a surface is seen along the axis on which it is thinnest.
  Raster(const Sites& sites, int pixels);

  /// For a grid, with a surface seen from above. One that misses every cell is an InputError.
  Raster(const Sites& sites, const RasterGrid& grid);

  /// Pixels on each side of a picture's box.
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

  /// The columns (0) or rows (1) with centres between these two, as the first and one past the
  /// last.
  std::pair<int, int> pixels_between(int direction, double low, double high) const;

  void draw(const Sites& sites);
  void draw_cell(const Simplex& simplex, const Pixel& pixel);
  void draw_on_globe(const Simplex& in_degrees, const Simplex& in_space, bool has_pole,
                     Pixel pixel);
  void offer(int x, int y, const Pixel& pixel, const std::array<double, 4>& weights);
  void draw_line(const Simplex& simplex, const Pixel& pixel);

  bool on_cells_;
  Box box_;
  std::array<int, 2> axes_{0, 1};
  std::array<double, 2> corner_{};      ///< The top left one, along those axes.
  std::array<double, 2> scales_{1, 1};  ///< Pixels to a unit of each.
  int width_ = 0;
  int height_ = 0;
  std::vector<Pixel> pixels_;
};

}  // namespace whittle
