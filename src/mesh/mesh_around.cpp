#include "mesh/mesh_around.hpp"

#include "mesh/built_in.hpp"
#include "mesh/globe.hpp"
#include "mesh/point_tree.hpp"
#include "mesh/room.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

/// What each dimension can afford.
struct Rule {
  double cells_across;
  double cells_to_a_range;
  double most_vertices;
  double growth;  ///< From one layer of the exterior to the next.
  double reach;   ///< Of the exterior, in ranges.
};

constexpr std::array<Rule, 3> rules{
    {{1000, 100, 1e5, 1.1, 3}, {80, 16, 2.5e5, 1.3, 2}, {16, 8, 4e4, 1.7, 1}}};

Box box_around(const std::vector<Point>& points) {
  Box box;
  for (const Point& point : points) box.include(point);
  return box;
}

/// The median distance from a measurement to the nearest elsewhere, if that is below the limit.
double typical_gap(const Survey& survey, double limit) {
  const std::vector<Point> points(survey.points.data(), survey.points.data() + survey.measured);
  const PointTree tree(points);
  std::vector<double> gaps;
  for (std::size_t i = 0; i < points.size(); i += 1 + points.size() / 500) {
    double& gap = gaps.emplace_back(limit);
    tree.for_each_in(widened({points[i], points[i]}, limit), [&](std::size_t other) {
      if (points[other] != points[i]) gap = std::min(gap, norm(points[other] - points[i]));
    });
  }
  std::sort(gaps.begin(), gaps.end());
  return gaps[gaps.size() / 2];
}

double cell_size_for(const Survey& survey, const Point& extent, const Resolution& resolution) {
  if (resolution.cell_size) return *resolution.cell_size;
  const Rule& rule = rules[survey.dimension - 1];
  const auto boxes_of = [&](double size, double beyond) {
    double count = 1;
    for (int axis = 0; axis < survey.dimension; ++axis) count *= extent[axis] / size + beyond;
    return count;
  };
  const double coarsest = *std::max_element(extent.begin(), extent.end()) / rule.cells_across;
  double size =
      std::min(coarsest, resolution.shortest_range.value_or(Box::far) / rule.cells_to_a_range);
  if (survey.measured > 0) {
    const double spacing =
        std::pow(boxes_of(1, 0) / static_cast<double>(survey.measured), 1.0 / survey.dimension);
    // Clusters can show a shorter range than even data do, but fine cells everywhere are dear.
    size = std::min({size, spacing, std::max(2 * typical_gap(survey, coarsest), coarsest / 2.5)});
  }
  while (boxes_of(size, 1) > rule.most_vertices) size *= 1.01;
  return size;
}

/// Where the grid's lines cross one axis.
struct Lines {
  Lines(double low, double high, double size, double margin, double growth) {
    std::vector<double> beyond;
    for (double step = size * growth; beyond.size() < 2 || beyond.back() < margin; step *= growth)
      beyond.push_back(step + (beyond.empty() ? 0 : beyond.back()));
    layers = count_of(beyond);
    inner = static_cast<PetscInt>(std::ceil((high - low) / size - 1e-6));
    for (auto distance = beyond.rbegin(); distance != beyond.rend(); ++distance)
      places.push_back(low - *distance);
    for (PetscInt i = 0; i <= inner; ++i)
      places.push_back(low + (high - low) * static_cast<double>(i) / static_cast<double>(inner));
    for (const double distance : beyond) places.push_back(high + distance);
  }

  bool is_inner(PetscInt line) const { return line >= layers && line <= layers + inner; }

  std::vector<double> places;
  PetscInt layers = 0;
  PetscInt inner = 0;
};

MeshData graded_grid(const std::vector<Lines>& axes) {
  Grid grid{static_cast<int>(axes.size())};
  for (int axis = 0; axis < grid.dimension; ++axis) {
    grid.divisions[axis] = count_of(axes[axis].places) - 1;
    grid.sides[axis][axis] = static_cast<double>(grid.divisions[axis]);
  }
  MeshData mesh = grid_mesh(PETSC_COMM_SELF, grid, false);
  std::vector<bool> is_inner(mesh.points.size(), true);
  for (std::size_t vertex = 0; vertex < is_inner.size(); ++vertex) {
    for (int axis = 0; axis < grid.dimension; ++axis) {
      const auto line = static_cast<PetscInt>(std::llround(mesh.points[vertex][axis]));
      mesh.points[vertex][axis] = axes[axis].places[line];
      if (!axes[axis].is_inner(line)) is_inner[vertex] = false;
    }
  }
  Group& domain = mesh.groups.emplace_back(Group{MeshAround::domain, 1, grid.dimension, {}});
  for (const Corners& cell : mesh.cells) {
    if (std::all_of(cell.begin(), cell.begin() + mesh.corners_per_cell(),
                    [&](PetscInt vertex) { return is_inner[vertex]; }))
      domain.members.push_back(as_polytope(cell));
  }
  return mesh;
}

MeshAround grid_around(Survey survey, const Resolution& resolution, double widest_margin) {
  const int dimension = survey.dimension;
  const Rule& rule = rules[dimension - 1];
  for (Point& point : survey.points) {
    for (int axis = 0; axis < dimension; ++axis) point[axis] /= resolution.stretch[axis];
  }
  Box box = box_around(survey.points);
  const bool is_one_place = box.diagonal() <= 1e-9 * norm(box.low) || box.diagonal() < 1e-100;
  if (is_one_place && !resolution.longest_range)
    throw InputError("-mesh auto needs points at more than one place, or else -prior_range");
  box = widened(box, is_one_place ? *resolution.longest_range : 0.03 * box.diagonal());
  Point extent{};
  std::copy_n(box.extent().begin(), dimension, extent.begin());
  if (!(norm(extent) < 1e100)) throw InputError("the points are too far apart to mesh; check them");

  const double size = cell_size_for(survey, extent, resolution);
  double cells = std::tgamma(dimension + 1);
  for (int axis = 0; axis < dimension; ++axis) cells *= std::ceil(extent[axis] / size);
  require_room_for_mesh(PETSC_COMM_SELF, cells, dimension, true, "the mesh around the points",
                        "make its cells larger");
  const double margin = std::min({rule.reach * resolution.longest_range.value_or(norm(extent)),
                                  1000 * norm(extent), widest_margin});
  std::vector<Lines> axes;
  axes.reserve(dimension);
  for (int axis = 0; axis < dimension; ++axis) {
    const double stretch = resolution.stretch[axis];
    axes.emplace_back(stretch * box.low[axis], stretch * box.high[axis],
                      stretch * std::min(size, extent[axis]), stretch * margin, rule.growth);
  }
  return {graded_grid(axes), size};
}

std::vector<Point> projected(std::vector<Point> points, const Stereographic& projection) {
  for (Point& point : points) point = projection.to_plane(point);
  return points;
}

/// The middle of the points, if all are within 75 degrees of it.
std::optional<Point> centre_of(const std::vector<Point>& points) {
  Point centre{};
  for (const Point& point : points) centre = centre + point;
  for (int round = 0; round < 3; ++round) {
    const Stereographic projection(centre);
    const Box box = box_around(projected(points, projection));
    centre = projection.to_globe(0.5 * (box.low + box.high));
  }
  const double least = earth_radius * earth_radius * std::cos(75 * radians_per_degree);
  const auto is_near = [&](const Point& point) { return dot(point, centre) > least; };
  return std::all_of(points.begin(), points.end(), is_near) ? std::optional(centre) : std::nullopt;
}

}  // namespace

MeshAround mesh_around(Survey survey, const Resolution& resolution) {
  return grid_around(std::move(survey), resolution, Box::far);
}

MeshAround mesh_around_on_globe(Survey survey, const Resolution& resolution) {
  const std::optional<Point> centre = centre_of(survey.points);
  if (!centre) {
    const double size =
        cell_size_for(survey, {2 * pi * earth_radius, 2 * earth_radius, 0}, resolution);
    return {globe_mesh(globe_divisions(size)), size};
  }
  const Stereographic projection(*centre);
  survey.points = projected(std::move(survey.points), projection);
  MeshAround result = grid_around(std::move(survey), resolution, 4 * earth_radius);
  result.whole.space_dimension = 3;
  for (Point& point : result.whole.points) point = projection.to_globe(point);
  return result;
}

}  // namespace whittle
