#include "io/output/raster.hpp"

#include "mesh/names.hpp"
#include "mesh/polytopes.hpp"

namespace whittle {
namespace {

constexpr double slack = 1e-9;

/// Of a triangle's corners, for the point at which a line through this one meets it.
std::array<double, 4> weights_along(const Point& direction, const Simplex& triangle,
                                    const Point& point) {
  std::array<double, 4> weights{};
  for (int i = 0; i < 3; ++i) {
    weights[i] = dot(direction, cross(triangle.corners[(i + 1) % 3] - point,
                                      triangle.corners[(i + 2) % 3] - point));
  }
  const double sum = weights[0] + weights[1] + weights[2];
  for (double& weight : weights) weight /= sum;
  return weights;
}

double least_of(const std::array<double, 4>& weights) {
  return *std::min_element(weights.begin(), weights.end());
}

}  // namespace

RasterGrid grid_over(const Sites& sites, std::optional<double> cell_size) {
  require_area(sites);
  return {map_box(sites, sites.longitudes), cell_size, sites.longitudes.has_value()};
}

Raster::Raster(const Sites& sites, int pixels)
    : on_cells_(sites.on_cells), box_(map_box(sites, sites.longitudes)) {
  const Point extent = box_.extent();
  if (sites.dimension < 3 && extent[2] > 1.001 * std::min(extent[0], extent[1])) {
    axes_ = {extent[0] >= extent[1] ? 0 : 1, 2};
  }
  // Shapes on the globe are true at the middle latitude.
  const double narrowing =
      sites.longitudes ? std::cos(radians_per_degree * (box_.low[1] + box_.high[1]) / 2) : 1;
  const double longer = std::max(narrowing * extent[axes_[0]], extent[axes_[1]]);
  const double scale = longer > 0 ? (pixels - 2 * border) / longer : 1;
  scales_ = {narrowing * scale, scale};
  corner_ = {box_.low[axes_[0]] - border / scales_[0], box_.high[axes_[1]] + border / scales_[1]};
  width_ = 2 * border + static_cast<int>(std::lround(scales_[0] * extent[axes_[0]]));
  height_ = 2 * border + static_cast<int>(std::lround(scales_[1] * extent[axes_[1]]));
  draw(sites);
}

Raster::Raster(const Sites& sites, const RasterGrid& grid)
    : on_cells_(sites.on_cells),
      box_(map_box(sites, sites.longitudes)),
      corner_{grid.low[0], grid.low[1] + grid.counts[1] * grid.size},
      scales_{1 / grid.size, 1 / grid.size},
      width_(grid.counts[0]),
      height_(grid.counts[1]) {
  draw(sites);
  const auto is_empty = [](const Pixel& pixel) { return pixel.sites[0] == no_vertex; };
  if (!std::all_of(pixels_.begin(), pixels_.end(), is_empty)) return;
  throw InputError(
      "no cell of the raster has its centre in the mesh, as seen from above; lower -cell_size");
}

Point Raster::to_pixels(const Point& point) const {
  const int depth = 3 - axes_[0] - axes_[1];
  return {scales_[0] * (point[axes_[0]] - corner_[0]), scales_[1] * (corner_[1] - point[axes_[1]]),
          scales_[1] * (point[depth] - (box_.low[depth] + box_.high[depth]) / 2)};
}

std::pair<int, int> Raster::pixels_between(int direction, double low, double high) const {
  const double count = direction == 0 ? width_ : height_;
  return {static_cast<int>(std::clamp(std::ceil(low - 0.501), 0.0, count)),
          static_cast<int>(std::clamp(std::floor(high + 0.501), 0.0, count))};
}

void Raster::draw(const Sites& sites) {
  pixels_.resize(std::size_t{1} * width_ * height_);
  Cells split = sites;
  if (sites.longitudes) {
    split.space_dimension = 3;
    for (Point& point : split.points) point = on_globe(point);
  }
  // As the mesh itself is cut.
  std::vector<double> keys(split.points.size());
  for (std::size_t i = 0; i < keys.size(); ++i)
    keys[i] = sort_position(split.points[i] - split.points[0]);
  split_cells(split, keys, [](const Corners&) { return true; });

  for (std::size_t cell = 0; cell < split.cells.size(); ++cell) {
    const Corners& corners = split.cells[cell];
    Simplex simplex = sites.simplex(corners);
    Pixel pixel{corners, {1, 0, 0, 0}, to_pixels(simplex.centroid())[2]};
    if (on_cells_)
      pixel.sites = {static_cast<PetscInt>(split.parent_of(cell)), no_vertex, no_vertex, no_vertex};
    if (sites.longitudes && sites.dimension == 2) {
      draw_on_globe(simplex, split.simplex(corners), covers_pole(sites, as_polytope(corners)),
                    pixel);
      continue;
    }
    for (int i = 0; i < simplex.corner_count(); ++i)
      simplex.corners[i] = to_pixels(simplex.corners[i]);
    simplex.dimension < 2 ? draw_line(simplex, pixel) : draw_cell(simplex, pixel);
  }
}

void Raster::offer(int x, int y, const Pixel& pixel, const std::array<double, 4>& weights) {
  Pixel& target = pixels_[std::size_t{1} * y * width_ + x];
  if (target.depth > pixel.depth) return;
  target = pixel;
  if (!on_cells_) target.weights = weights;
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
  const auto [left, right] = pixels_between(0, bounds.low[0], bounds.high[0]);
  const auto [top, bottom] = pixels_between(1, bounds.low[1], bounds.high[1]);
  for (int y = top; y < bottom; ++y) {
    for (int x = left; x < right; ++x) {
      std::array<double, 4> weights{1, 0, 0, 0};
      for (int i = 0; i < 4; ++i)
        weights[i] += dot(gradients[i], Point{x + 0.5, y + 0.5, 0} - flat.corners[0]);
      if (least_of(weights) >= -slack) offer(x, y, pixel, weights);
    }
  }
}

void Raster::draw_on_globe(const Simplex& in_degrees, const Simplex& in_space, bool has_pole,
                           Pixel pixel) {
  Box bounds;
  for (int i = 0; i < 3; ++i) bounds.include(in_degrees.corners[i]);
  // An edge is a great circle, and bulges towards the pole.
  const double bulge = 0.6 * in_space.longest_edge() / km_per_degree;
  const auto [top, bottom] = pixels_between(1, to_pixels({0, bounds.high[1] + bulge, 0})[1],
                                            to_pixels({0, bounds.low[1] - bulge, 0})[1]);
  for (const double turn : {-360, 0, 360}) {
    const double west = has_pole ? -Box::far : bounds.low[0] + turn;
    const double east = has_pole ? Box::far : bounds.high[0] + turn;
    const auto [left, right] =
        pixels_between(0, to_pixels({west, 0, 0})[0], to_pixels({east, 0, 0})[0]);
    for (int y = top; y < bottom; ++y) {
      for (int x = left; x < right; ++x) {
        const Point degrees{corner_[0] + (x + 0.5) / scales_[0] - turn,
                            corner_[1] - (y + 0.5) / scales_[1], 0};
        if (std::abs(degrees[1]) > 90 + same_angle) continue;
        const Point point = on_globe(degrees);
        const std::array<double, 4> weights = weights_along(point, in_space, point);
        pixel.depth = least_of(weights);
        // A boundary that was meant to follow a parallel leaves no sliver beside it.
        if (pixel.depth >= -slack ||
            (pixel.depth > -0.2 && least_of(weights_along({0, 0, 1}, in_degrees, degrees)) >= 0))
          offer(x, y, pixel, weights);
      }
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
      if (x < 0 || x >= width_ || y < 0 || y >= height_) continue;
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
