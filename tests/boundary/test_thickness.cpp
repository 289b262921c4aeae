#include <catch2/catch.hpp>

#include "boundary/rays.hpp"
#include "boundary/surroundings.hpp"
#include "boundary/thickness.hpp"
#include "support/meshes.hpp"

using namespace whittle;
using namespace whittle::test;

namespace {

Handle<DM> box(const std::string& name, const Point& sides) {
  return carved(
      name, [](const Point&) { return true; },
      [&](const Point& at) {
        return Point{sides[0] * at[0], sides[1] * at[1], sides[2] * at[2]};
      });
}

PlacedBoundary boundary_of(const Mesh& mesh, double opening = 0) {
  return place_boundary(mesh, boundary_facets(mesh), Coefficients{}, opening);
}

}  // namespace

TEST_CASE("Rays leave a cube through its sides, edges and corners", "[boundary]") {
  const Mesh mesh(built_in("cube:6"));
  const RayCaster caster(mesh.comm(), boundary_of(mesh).sources, false);
  std::vector<Ray> rays;
  std::vector<double> distances;
  for (int i = 0; i <= 12; ++i) {
    const Point way = Point{1, i / 12.0, (i + rank_of(mesh.comm())) % 4 / 3.0} - Point{0, 0.5, 0.5};
    for (const double length : {9.0, 0.9}) {
      rays.push_back({{0, 0.5, 0.5}, unit(way), {}, 1e-9, length});
      distances.push_back(std::min(length, norm(way)));
    }
  }
  const std::vector<RayExit> exits = caster.first_exits(rays);
  for (std::size_t i = 0; i < rays.size(); ++i) CHECK(exits[i].distance == Approx(distances[i]));
}

TEST_CASE("The depth obeys Cauchy's formula on a winding layer", "[boundary]") {
  constexpr double thickness = 0.002;
  const std::string name = GENERATE("square:20", "cube:6");
  const auto squeeze = [&](const Point& at) {
    return Point{at[0], thickness * at[1] + 0.1 * std::sin(7 * at[0] + 3 * at[2]), at[2]};
  };
  const Mesh mesh(carved(
      name, [](const Point&) { return true; }, squeeze));
  const PlacedBoundary boundary = boundary_of(mesh);
  const std::vector<Thickness> found = measure_thickness(mesh, boundary, 1);
  double integral = 0;
  for (std::size_t i = 0; i < found.size(); ++i) {
    integral += boundary.sources[i].simplex.measure() * found[i].depth;
    CHECK(found[i].thinness == 1);
  }
  CHECK(reduce(mesh.comm(), integral, MPI_SUM) == Approx(2 * thickness).epsilon(0.03));
}

TEST_CASE("The surroundings of a strip have a Gaussian's moments", "[boundary]") {
  // Coarse facets are subdivided, and fine ones clustered.
  const Mesh mesh(box(GENERATE("square:3", "square:60"), {30, 1e-4, 0}));
  PlacedBoundary boundary = boundary_of(mesh, 0.2);
  for (PlacedFacet& facet : boundary.sources) facet.depth = 7;
  const std::vector<Surroundings> found = average_surroundings(mesh, boundary, 1);
  for (std::size_t i = 0; i < found.size(); ++i) {
    const Target& target = boundary.targets[i];
    const bool is_end = std::abs(target.normal[0]) > 0.5;
    if (!is_end && std::abs(target.point[0] - 15) > 10.5) continue;
    CHECK(found[i].depth == Approx(7));
    CHECK(found[i].spread == Approx(is_end ? 1 - 2 / pi : 1).margin(0.03));
    CHECK(found[i].setback == Approx(is_end ? std::sqrt(2 / pi) : 0).margin(0.01));
  }
}
