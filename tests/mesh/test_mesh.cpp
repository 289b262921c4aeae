#include <catch2/catch.hpp>
#include <petscdmplex.h>

#include "matern/variance/colouring.hpp"
#include "mesh/built_in.hpp"
#include "mesh/facets.hpp"
#include "mesh/labels.hpp"
#include "mesh/locate.hpp"
#include "mesh/partition.hpp"
#include "mesh/plex.hpp"
#include "petsc/objects.hpp"
#include "support/meshes.hpp"

using namespace whittle;
using namespace whittle::test;

TEST_CASE("Boundary facets satisfy the divergence theorem", "[mesh]") {
  const auto dm = carved(
      GENERATE("interval:9", "square:9", "cube:6"),
      [](const Point& at) {
        return norm(at - Point{0.5, at[1] > 0 ? 0.5 : 0, at[2] > 0 ? 0.5 : 0}) > 0.25;
      },
      wobble);
  const Mesh mesh(dm);
  std::array<double, 2> sums{};
  for (const Corners& cell : mesh.cells) sums[0] += mesh.dimension * mesh.simplex(cell).measure();
  for (const BoundaryFacet& facet : boundary_facets(mesh)) {
    const Simplex simplex = mesh.simplex(facet.corners);
    sums[1] += simplex.measure() * dot(simplex.centroid(), facet.normal);
  }
  reduce_each(mesh.comm(), sums, MPI_SUM);
  CHECK(sums[0] < mesh.dimension * 0.99);
  CHECK(sums[1] == Approx(sums[0]).epsilon(1e-12));
}

TEST_CASE("Interpolation at points is exact for a linear function", "[mesh]") {
  const auto dm = wobbly("cube:3");
  const Mesh mesh(dm);
  const Point slope{1, -2, 0.5};
  const Dense random = random_dense(3, 40, 1);
  std::vector<Point> points{{0, 0, 0}, {1, 1, 1}, {0.3, 1, 0.2}};
  for (int i = 0; i < 40; ++i)
    points.push_back({std::abs(random(0, i)), std::abs(random(1, i)), std::abs(random(2, i))});
  const auto values_at = [&](const std::vector<Point>& places) {
    std::vector<double> values(places.size());
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = dot(slope, places[i]);
    return column(values);
  };
  const Dense matrix = dense_of(point_values(dm, points));
  CHECK(error_of(matrix * values_at(whole_mesh(dm).points), values_at(points)) < 1e-13);
  CHECK_THROWS_WITH(locate_inside(mesh, {{0.5, 0.5, 1.01}}), Catch::Contains("outside the mesh"));
}

TEST_CASE("Labels name the sides, and survive refinement", "[mesh]") {
  const auto dm = load_mesh(PETSC_COMM_WORLD, "cube:2", {GENERATE(0, 1), true});
  const Mesh mesh(dm);
  const std::vector<BoundaryFacet> facets = boundary_facets(mesh);
  const std::vector<bool> top = facets_labelled(dm, mesh, facets, "top");
  CHECK(top == facets_labelled(dm, mesh, facets, "6"));
  for (std::size_t i = 0; i < facets.size(); ++i) CHECK(top[i] == (facets[i].normal[2] > 0.5));
  CHECK_THROWS_WITH(facets_labelled(dm, mesh, facets, "lid"), Catch::Contains("'bottom'"));
}

TEST_CASE("Vertices of one colour are far apart", "[mesh]") {
  const Mesh mesh(load_mesh(PETSC_COMM_WORLD, "square:63"));
  const std::vector<Point> own(mesh.points.begin(), mesh.points.begin() + mesh.owned_count());
  const auto colours = gather_to_all(
      mesh.comm(),
      colour_points({mesh.comm(), own, std::vector<std::int64_t>(own.size()), 2, mesh.box()}));
  const auto points = gather_to_all(
      mesh.comm(), std::vector(mesh.points.begin(), mesh.points.begin() + mesh.owned_count()));
  double nearest = 1;
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if ((colours[i] - colours[j]) % 64 == 0)
        nearest = std::min(nearest, norm(points[i] - points[j]));
    }
  }
  CHECK(nearest == Approx(8.0 / 63));
}

TEST_CASE("A surface gives points their heights", "[mesh]") {
  MeshData whole = *built_in_mesh(PETSC_COMM_SELF, "square:6", false);
  whole.space_dimension = 3;
  for (Point& point : whole.points) point[2] = 2 * std::abs(point[0] - 0.5) + point[1];
  const Mesh mesh(make_plex(PETSC_COMM_WORLD, partition_mesh(PETSC_COMM_WORLD, whole)));
  const std::vector<Point> points =
      with_heights(mesh, {{0.2, 0.3, NAN}, {0.5, 1, NAN}, {0.2, 0.3, 7}, {1.1, 0.3, NAN}});
  CHECK(points[0][2] == Approx(0.9));
  CHECK(points[1][2] == Approx(1));
  CHECK(points[2][2] == 7);
  CHECK(std::isnan(points[3][2]));
  CHECK_THROWS_WITH(locate_inside(mesh, {{0.2, 0.3, NAN}, {1.1, 0.3, NAN}}),
                    Catch::Contains("(1.1, 0.3) is outside"));
}
