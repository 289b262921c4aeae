#include "mesh/globe.hpp"

#include <map>

#include "mesh/room.hpp"
#include "petsc/objects.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

/// Takes away the rounding that a conversion adds.
double tidied(double degrees) {
  return std::round(degrees * 1e12) / 1e12 + 0.0;
}

/// The poles are the first and the last vertex.
Cells icosahedron() {
  Cells solid{2, 3, {{0, 0, earth_radius}}, {}};
  const double latitude = std::atan(0.5) / radians_per_degree;
  for (int i = 0; i < 10; ++i)
    solid.points.push_back(on_globe({36.0 * i, i % 2 == 0 ? latitude : -latitude, 0}));
  solid.points.push_back({0, 0, -earth_radius});
  for (PetscInt i = 0; i < 10; ++i) {
    const PetscInt a = 1 + i;
    const PetscInt b = 1 + (i + 1) % 10;
    const PetscInt c = 1 + (i + 2) % 10;
    const bool is_northern = i % 2 == 0;
    solid.cells.push_back(is_northern ? Corners{a, b, c, no_vertex} : Corners{a, c, b, no_vertex});
    solid.cells.push_back(is_northern ? Corners{0, a, c, no_vertex} : Corners{11, c, a, no_vertex});
  }
  return solid;
}

}  // namespace

Point on_globe(const Point& degrees) {
  const double longitude = radians_per_degree * short_way(degrees[0]);
  const double latitude = radians_per_degree * std::clamp(degrees[1], -90.0, 90.0);
  const double from_axis = earth_radius * std::cos(latitude);
  return {from_axis * std::cos(longitude), from_axis * std::sin(longitude),
          earth_radius * std::sin(latitude)};
}

Point in_degrees(const Point& point) {
  return {tidied(std::atan2(point[1], point[0]) / radians_per_degree),
          tidied(std::atan2(point[2], std::hypot(point[0], point[1])) / radians_per_degree), 0};
}

bool are_degrees(const Point& point) {
  return std::abs(point[0]) <= 540 && std::abs(point[1]) <= 90 + same_angle;
}

void refuse_degrees(const Point& point, const std::string& source) {
  const bool is_swapped = std::abs(point[0]) <= 90 && are_degrees({point[1], point[0], 0});
  throw InputError(source + ": " + to_text(point, 2) + " is not a longitude and a latitude; " +
                   (is_swapped ? "latitudes end at 90, and the longitude comes first"
                               : "with -geographic, coordinates are in degrees"));
}

Tensor compass_at(const Point& point) {
  const Point up = unit(point);
  const Point east = up[0] != 0 || up[1] != 0 ? unit({-up[1], up[0], 0}) : Point{0, 1, 0};
  return {east, cross(up, east), up};
}

bool lies_on_globe(const Mesh& mesh) {
  if (mesh.space_dimension != 3 || mesh.dimension == 3) return false;
  std::array<double, 2> extremes{-Box::far, -Box::far};  // Minus the least radius, and the most.
  for (const Point& point : mesh.points)
    extremes = {std::max(extremes[0], -norm(point)), std::max(extremes[1], norm(point))};
  reduce_each(mesh.comm(), extremes, MPI_MAX);
  return -extremes[0] > 0.8 * earth_radius && std::abs(extremes[1] / earth_radius - 1) < 1e-12;
}

Longitudes Longitudes::holding(double least, double most) {
  const auto fits = [&](double start) {
    return least >= start - same_angle && most <= start + 360 + same_angle;
  };
  const double middle = (least + most) / 2;
  const double start = fits(-180)           ? -180
                       : fits(0)            ? 0
                       : fits(middle - 180) ? middle - 180
                                            : 180 * std::round(middle / 180) - 180;
  return {start, least > start + same_angle && most > start + 360 - same_angle};
}

double Longitudes::wrapped(double longitude) const {
  const double from_west = longitude - west + (includes_east ? -same_angle : same_angle);
  return tidied(longitude - 360 * std::floor(from_west / 360));
}

Point Longitudes::of(const Point& point) const {
  const Point degrees = in_degrees(point);
  return {wrapped(degrees[0]), degrees[1], 0};
}

Point Stereographic::to_plane(const Point& point) const {
  const Point direction = axes_ * unit(point);
  // This is 2 (1 + direction[2]), without its cancellation near the opposite point.
  const Point from_opposite = direction + Point{0, 0, 1};
  return 4 * earth_radius / dot(from_opposite, from_opposite) *
         Point{direction[0], direction[1], 0};
}

Point Stereographic::to_globe(const Point& in_plane) const {
  const double height = earth_radius * (2 - magnification(in_plane));
  return raised_to_globe(transpose(axes_) * Point{in_plane[0], in_plane[1], height});
}

Tensor Stereographic::axes_at(const Point& point) const {
  const Point up = unit(point);
  const Point mirror = unit(up + axes_[2]);
  const auto reflected = [&](const Point& axis) { return axis - 2 * dot(axis, mirror) * mirror; };
  return {reflected(axes_[0]), reflected(axes_[1]), up};
}

MeshData globe_mesh(PetscInt divisions) {
  require_room_for_mesh(PETSC_COMM_SELF, 20.0 * divisions * divisions, 2, false,
                        "a mesh of the whole globe", "make its cells larger");
  const Cells solid = icosahedron();
  MeshData mesh{{2, 3, {}, {}}, {}, {}};
  using Weights = std::array<PetscInt, 12>;
  std::map<Weights, PetscInt> on_edges;
  const auto vertex_at = [&](const Corners& face, PetscInt i, PetscInt j) {
    Weights weights{};
    weights[face[0]] = divisions - i - j;
    weights[face[1]] = i;
    weights[face[2]] = j;
    const PetscInt next = count_of(mesh.points);
    const bool is_shared = i == 0 || j == 0 || i + j == divisions;
    const PetscInt vertex = is_shared ? on_edges.emplace(weights, next).first->second : next;
    if (vertex != next) return vertex;
    Point sum{};
    for (std::size_t corner = 0; corner < weights.size(); ++corner)
      sum = sum + static_cast<double>(weights[corner]) * solid.points[corner];
    mesh.points.push_back(raised_to_globe(sum));
    mesh.names.push_back({vertex, vertex + 1});
    return vertex;
  };
  for (const Corners& face : solid.cells) {
    std::vector<PetscInt> below;
    for (PetscInt j = 0; j <= divisions; ++j) {
      std::vector<PetscInt> row;
      for (PetscInt i = 0; i + j <= divisions; ++i) {
        row.push_back(vertex_at(face, i, j));
        if (j > 0) mesh.cells.push_back({below[i], below[i + 1], row[i], no_vertex});
        if (j > 0 && i > 0) mesh.cells.push_back({below[i], row[i], row[i - 1], no_vertex});
      }
      below = std::move(row);
    }
  }
  return mesh;
}

PetscInt globe_divisions(double size) {
  const double face = 4 * pi * earth_radius * earth_radius / 20;
  return static_cast<PetscInt>(
      std::min(std::ceil(std::sqrt(4 * face / std::sqrt(3.0)) / size), 1e9));
}

}  // namespace whittle
