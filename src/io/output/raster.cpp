#include "io/output/raster.hpp"

#include <numeric>

#include "mesh/polytopes.hpp"

namespace whittle {

Raster::Raster(const Sites& sites, int pixels)
    : on_cells_(sites.on_cells), box_(sites.bounding_box()) {
  const Point extent = box_.extent();
  if (sites.dimension < 3 && extent[2] > 1.001 * std::min(extent[0], extent[1])) {
    axes_ = {extent[0] >= extent[1] ? 0 : 1, 2};
  }
  const double longer = std::max(extent[axes_[0]], extent[axes_[1]]);
  scale_ = longer > 0 ? (pixels - 2 * border) / longer : 1;
  const auto side = [&](int axis) {
    return 2 * border + (longer > 0 ? static_cast<int>(std::lround(scale_ * extent[axis])) : 0);
  };
  width_ = side(axes_[0]);
  height_ = side(axes_[1]);
  pixels_.resize(std::size_t{1} * width_ * height_);

  Cells split = sites;
  std::vector<double> keys(sites.points.size());
  std::iota(keys.begin(), keys.end(), 0);
  split_cells(split, keys, [](const Corners&) { return true; });
  for (std::size_t cell = 0; cell < split.cells.size(); ++cell) {
    Simplex simplex = split.simplex(split.cells[cell]);
    for (Point& corner : simplex.corners) corner = to_pixels(corner);
    Pixel pixel{split.cells[cell], {1, 0, 0, 0}, simplex.centroid()[2]};
    if (on_cells_)
      pixel.sites = {static_cast<PetscInt>(split.parent_of(cell)), no_vertex, no_vertex, no_vertex};
    simplex.dimension < 2 ? draw_line(simplex, pixel) : draw_cell(simplex, pixel);
  }
}

Point Raster::to_pixels(const Point& point) const {
  const int depth = 3 - axes_[0] - axes_[1];
  return {border + scale_ * (point[axes_[0]] - box_.low[axes_[0]]),
          border + scale_ * (box_.high[axes_[1]] - point[axes_[1]]),
          scale_ * (point[depth] - (box_.low[depth] + box_.high[depth]) / 2)};
}

void Raster::draw_cell(const Simplex& simplex, const Pixel& pixel) {
  Simplex flat = simplex;
  Box bounds;
  for (int corner = 0; corner < flat.corner_count(); ++corner) {
    if (flat.dimension == 2) flat.corners[corner][2] = 0;
    bounds.include(flat.corners[corner]);
  }
  if (bounds.low[2] > 0 || bounds.high[2] < 0 || flat.measure() < 1e-12) return;
  const std::array<Point, 4> gradients = flat.gradients();
  for (int y = static_cast<int>(bounds.low[1]); y < bounds.high[1]; ++y) {
    for (int x = static_cast<int>(bounds.low[0]); x < bounds.high[0]; ++x) {
      std::array<double, 4> weights{1, 0, 0, 0};
      for (int i = 0; i < 4; ++i)
        weights[i] += dot(gradients[i], Point{x + 0.5, y + 0.5, 0} - flat.corners[0]);
      Pixel& target = pixels_[std::size_t{1} * y * width_ + x];
      if (*std::min_element(weights.begin(), weights.end()) < -1e-9 || target.depth > pixel.depth)
        continue;
      target = pixel;
      if (!on_cells_) target.weights = weights;
    }
  }
}

void Raster::draw_line(const Simplex& simplex, const Pixel& pixel) {
  const Point along = simplex.corners[simplex.dimension] - simplex.corners[0];
  const int steps = 1 + static_cast<int>(2 * std::hypot(along[0], along[1]));
  for (int step = 0; step <= steps; ++step) {
    const double fraction = static_cast<double>(step) / steps;
    const Point centre = simplex.corners[0] + fraction * along;
    for (int spot = 0; spot < 9; ++spot) {
      const int x = static_cast<int>(centre[0]) + spot % 3 - 1;
      const int y = static_cast<int>(centre[1]) + spot / 3 - 1;
      Pixel& target = pixels_[std::size_t{1} * y * width_ + x];
      target = pixel;
      if (!on_cells_ && simplex.dimension == 1) target.weights = {1 - fraction, fraction, 0, 0};
    }
  }
}

std::vector<double> Raster::values(const std::vector<double>& field) const {
  std::vector<double> result;
  for (const Pixel& pixel : pixels_) {
    double& value = result.emplace_back(pixel.sites[0] == no_vertex ? NAN : 0);
    for (int i = 0; i < 4 && pixel.sites[i] != no_vertex; ++i)
      value += pixel.weights[i] * field[pixel.sites[i]];
  }
  return result;
}

}  // namespace whittle
