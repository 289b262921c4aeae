#include "io/output/raster_grid.hpp"

#include <tuple>

#include "petsc/memory.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

/// The least of 1, 2 or 5 times a power of ten that is no less.
double rounded_up(double value) {
  const double decade = std::pow(10, std::floor(std::log10(value)));
  for (const double factor : {1, 2, 5}) {
    if (factor * decade >= value * (1 - 1e-9)) return factor * decade;
  }
  return 10 * decade;
}

}  // namespace

bool covers_pole(const Cells& cells, const Polytope& cell) {
  const int count = corner_count(cell);
  double winding = 0;
  for (int i = 0; i < count; ++i) {
    const double step =
        short_way(cells.points[cell[(i + 1) % count]][0] - cells.points[cell[i]][0]);
    if (std::abs(step) > 180 - same_angle) return true;
    winding += step;
  }
  return std::abs(winding) > 180;
}

Box map_box(const Cells& cells, const std::optional<Longitudes>& longitudes) {
  Box box = cells.bounding_box();
  if (!longitudes) return box;
  const double west = longitudes->west;
  bool goes_round = box.low[0] < west - same_angle || box.high[0] > west + 360 + same_angle;
  for (std::size_t index = 0; cells.dimension == 2 && index < cells.given_count(); ++index) {
    const Polytope cell = cells.given(index);
    if (!covers_pole(cells, cell)) continue;
    goes_round = true;
    box.include({west, std::copysign(90, cells.centroid(cell)[1]), 0});
  }
  if (goes_round) std::tie(box.low[0], box.high[0]) = std::pair(west, west + 360);
  return box;
}

void require_area(const Cells& cells) {
  if (cells.dimension == 2) return;
  throw InputError(std::string("a raster needs fields over an area, and these are ") +
                   std::array{"at points", "along a line", "", "in a volume"}[cells.dimension] +
                   "; write .csv or .vtu");
}

RasterGrid::RasterGrid(const Box& box, std::optional<double> wanted_size, bool in_degrees)
    : size(wanted_size.value_or(rounded_up(std::max(box.extent()[0], box.extent()[1]) / 500))) {
  constexpr double slack = 1e-6;
  std::array<double, 2> needed{};
  for (int axis = 0; axis < 2; ++axis) {
    double first = std::floor(box.low[axis] / size + slack);
    double last = std::ceil(box.high[axis] / size - slack);
    // No centre may lie beyond a pole, or on a meridian that the grid has already.
    if (in_degrees && axis == 0) last = std::min(last, first + std::ceil(360 / size - slack));
    if (in_degrees && axis == 1) {
      first = std::max(first, -std::round(90 / size));
      last = std::min(last, std::round(90 / size));
    }
    low[axis] = first * size;
    needed[axis] = std::max(last - first, 1.0);
  }
  constexpr double bytes_per_cell = 64;
  require_memory(
      PETSC_COMM_SELF, bytes_per_cell * needed[0] * needed[1],
      "a raster of " + to_text(needed[0]) + " by " + to_text(needed[1]) + " cells",
      in_degrees ? "raise -cell_size, which is in km unless it ends in deg" : "raise -cell_size");
  counts = {static_cast<int>(needed[0]), static_cast<int>(needed[1])};
}

}  // namespace whittle
