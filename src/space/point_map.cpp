#include "space/point_map.hpp"

#include <cmath>

#include "algebra/products.hpp"
#include "petsc/objects.hpp"
#include "petsc/ownership.hpp"
#include "support/hash.hpp"

namespace whittle {
namespace {

constexpr const char* points_key = "whittle_points";
constexpr const char* fingerprint_key = "whittle_fingerprint";

/// As a vector, which the map then owns.
void attach(Mat map, const char* key, const std::vector<double>& values) {
  Handle<Vec> vector;
  check(VecCreateSeq(PETSC_COMM_SELF, count_of(values), vector.put()));
  set_values(vector, values);
  check(PetscObjectCompose(as_object(map), key, as_object(vector)));
}

Vec attached(Mat map, const char* key) {
  PetscObject vector = nullptr;
  check(PetscObjectQuery(as_object(map), key, &vector));
  return reinterpret_cast<Vec>(vector);
}

/// This rank's rows of the product with an irregular vector. PETSc's own count of a matrix's
/// changes is not public before 3.22.
std::vector<double> fingerprint_of(Mat map) {
  std::vector<double> probe;
  for (const PetscInt column : global_indices(comm_of(map), local_columns_of(map)))
    probe.push_back(1 + 0x1p-64 * static_cast<double>(scramble(column)));
  return applied(map, as_column(probe)).entries();
}

}  // namespace

void attach_points(Mat map, const std::vector<Point>& points) {
  std::vector<double> coordinates;
  for (const Point& point : points)
    coordinates.insert(coordinates.end(), point.begin(), point.end());
  attach(map, points_key, coordinates);
  attach(map, fingerprint_key, fingerprint_of(map));
}

std::optional<std::vector<Point>> attached_points(Mat map) {
  if (attached(map, points_key) == nullptr) return std::nullopt;
  const std::vector<double> then = values_of(attached(map, fingerprint_key));
  const std::vector<double> now = fingerprint_of(map);
  const auto is_close = [](double a, double b) { return std::abs(a - b) <= 1e-13; };
  if (any_rank(comm_of(map),
               !std::equal(then.begin(), then.end(), now.begin(), now.end(), is_close)))
    return std::nullopt;

  const std::vector<double> coordinates = values_of(attached(map, points_key));
  std::vector<Point> points(coordinates.size() / 3);
  for (std::size_t i = 0; i < coordinates.size(); ++i) points[i / 3][i % 3] = coordinates[i];
  return points;
}

}  // namespace whittle
