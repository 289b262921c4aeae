#include <catch2/catch.hpp>
#include <petscdmplex.h>

#include "mesh/cell_order.hpp"
#include "mesh/facets.hpp"
#include "mesh/labels.hpp"
#include "mesh/plex_reading.hpp"
#include "mesh/region.hpp"
#include "petsc/objects.hpp"
#include "space/field_reader.hpp"
#include "support/meshes.hpp"

using namespace whittle;
using namespace whittle::test;

namespace {

/// A Lagrange element on triangles or quadrilaterals.
PetscFE lagrange(int components, bool simplex, int degree, bool continuous) {
  const std::string order = std::to_string(degree);
  PetscOptions options = nullptr;
  check(PetscOptionsCreate(&options));
  check(PetscOptionsSetValue(options, "-petscspace_degree", order.c_str()));
  check(
      PetscOptionsSetValue(options, "-petscdualspace_lagrange_continuity", continuous ? "1" : "0"));
  check(PetscOptionsPush(options));
  PetscFE element = nullptr;
  check(PetscFECreateDefault(PETSC_COMM_SELF, 2, components, simplex ? PETSC_TRUE : PETSC_FALSE,
                             nullptr, PETSC_DETERMINE, &element));
  check(PetscOptionsPop());
  check(PetscOptionsDestroy(&options));
  return element;
}

void add_field(DM dm, PetscFE element) {
  check(DMAddField(dm, nullptr, as_object(element)));
  check(PetscFEDestroy(&element));
  check(DMCreateDS(dm));
}

void project_coordinates(DM dm, PetscFE element) {
#if PETSC_VERSION_GE(3, 23, 0)
  check(DMSetCoordinateDisc(dm, element, PETSC_FALSE, PETSC_TRUE));
#elif PETSC_VERSION_GE(3, 21, 0)
  check(DMSetCoordinateDisc(dm, element, PETSC_TRUE));
#else
  check(DMProjectCoordinates(dm, element));
#endif
  check(PetscFEDestroy(&element));
}

double measure_of(const Mesh& mesh) {
  double sum = 0;
  for (const Corners& cell : mesh.cells) sum += mesh.simplex(cell).measure();
  return reduce(mesh.comm(), sum, MPI_SUM);
}

/// On every rank, the centroids in the cells' order.
std::vector<Point> centroids_in_order(const Mesh& mesh) {
  std::vector<Point> own(mesh.given_count());
  for (std::size_t i = 0; i < own.size(); ++i) own[i] = mesh.centroid(mesh.given(i));
  const auto centroids = gather_to_all(mesh.comm(), own);
  const auto orders = gather_to_all(mesh.comm(), cell_orders_of(mesh));
  std::vector<Point> result(centroids.size(), Point{NAN, NAN, NAN});
  for (std::size_t i = 0; i < result.size(); ++i) result.at(orders[i]) = centroids[i];
  return result;
}

void check_same(const std::vector<Point>& points, const std::vector<Point>& expected) {
  REQUIRE(points.size() == expected.size());
  for (std::size_t i = 0; i < points.size(); ++i) CHECK(norm(points[i] - expected[i]) < 1e-14);
}

}  // namespace

TEST_CASE("A DM with another layout is read, and keeps its layout", "[mesh]") {
  const auto dm = built_in("square:3");
  const auto [components, degree, size] =
      GENERATE(std::tuple(1, 2, 49), std::tuple(2, 1, 32), std::tuple(1, 0, 18));
  add_field(dm, lagrange(components, true, degree, degree > 0));
  const Mesh mesh(dm);
  CHECK(!has_vertex_layout(dm));
  CHECK(mesh.total_vertices() == 16);
  CHECK(reduce(mesh.comm(), count_of(boundary_facets(mesh)), MPI_SUM) == 12);
  Handle<Vec> vector;
  PetscInt length = 0;
  check(DMCreateGlobalVector(dm, vector.put()));
  check(VecGetSize(vector, &length));
  CHECK(length == size);
}

TEST_CASE("Ghost cells and an overlap are not cells", "[mesh]") {
  Handle<DM> dm = built_in("square:4");
  Handle<DM> overlapping;
  check(DMPlexDistributeOverlap(dm, 1, nullptr, overlapping.put()));
  if (overlapping.get() != nullptr) dm = std::move(overlapping);
  Handle<DM> ghosted;
  check(DMPlexConstructGhostCells(dm, "outside", nullptr, ghosted.put()));
  PetscInt cells = 0;
  check(DMPlexGetHeightStratum(ghosted, 0, nullptr, &cells));
  for (PetscInt cell = 0; cell < cells; ++cell) check(DMSetLabelValue(ghosted, "all", cell, 1));

  const Mesh mesh(ghosted);
  CHECK(mesh.total_cells() == 32);
  CHECK(mesh.total_vertices() == 25);
  CHECK(measure_of(mesh) == Approx(1));
  CHECK(cells_labelled(ghosted, mesh, "all") == std::vector(mesh.cells.size(), true));
  const std::vector<BoundaryFacet> facets = boundary_facets(mesh);
  CHECK(reduce(mesh.comm(), count_of(facets), MPI_SUM) == 16);
  const std::vector<bool> top = facets_labelled(ghosted, mesh, facets, "top");
  for (std::size_t i = 0; i < facets.size(); ++i) CHECK(top[i] == (facets[i].normal[1] > 0.5));
}

TEST_CASE("Coordinates that are not on the vertices are refused", "[mesh]") {
  const auto dm = built_in("square:3");
  const int degree = GENERATE(1, 2);
  const bool continuous = GENERATE(true, false);
  // PETSc projects only from coordinates that belong to an element.
  DM coordinates = nullptr;
  check(DMGetCoordinateDM(dm, &coordinates));
  check(DMClearFields(coordinates));
  add_field(coordinates, lagrange(2, true, 1, true));
  project_coordinates(dm, lagrange(2, true, degree, continuous));
  if (continuous) {
    CHECK(measure_of(Mesh(dm)) == Approx(1));
  } else {
    CHECK_THROWS_WITH(Mesh(dm), Catch::Contains("not stored on its vertices"));
  }
}

TEST_CASE("Cells have an order that no partition changes", "[mesh]") {
  const std::string name = GENERATE("interval:2", "square:5", "cube:3");
  const MeshOptions options{GENERATE(0, 1), GENERATE(false, true)};
  const Mesh alone(load_mesh(PETSC_COMM_SELF, name, options));
  check_same(centroids_in_order(Mesh(load_mesh(PETSC_COMM_WORLD, name, options))),
             centroids_in_order(alone));
  if (options.refinements > 0) return;
  for (std::size_t i = 0; i < alone.cells.size(); ++i)
    CHECK(alone.cell_orders[i] == static_cast<std::int64_t>(i));
}

TEST_CASE("Cells keep their order through partitioning and in a region", "[mesh]") {
  const Mesh whole(carved(
      "square:6", [](const Point&) { return true; }, [](const Point& at) { return at; }));
  const std::vector<Point> expected =
      centroids_in_order(Mesh(load_mesh(PETSC_COMM_SELF, "square:6")));
  check_same(centroids_in_order(whole), expected);

  std::vector<bool> chosen(whole.cells.size());
  for (std::size_t i = 0; i < chosen.size(); ++i) chosen[i] = whole.cell_orders[i] % 12 > 5;
  const Mesh part = region_of(whole, chosen).mesh;
  const std::vector<std::int64_t> orders = cell_orders_of(part);
  CHECK(part.total_cells() == 36);
  for (std::size_t i = 0; i < orders.size(); ++i)
    CHECK(norm(part.centroid(part.given(i)) - expected[orders[i]]) < 1e-14);
}

TEST_CASE("A piece may own vertices that only other ranks' cells use", "[mesh]") {
  // Two quadrilaterals on the last rank, and their six vertices owned by the first.
  MPI_Comm comm = PETSC_COMM_WORLD;
  MeshData piece;
  piece.dimension = piece.space_dimension = 2;
  piece.points = {{0, 0}, {1, 0}, {2, 0}, {0, 1}, {1, 1}, {2, 1}};
  if (rank_of(comm) == size_of(comm) - 1)
    piece.set_given({as_polytope({1, 2, 5, 4}), as_polytope({0, 1, 4, 3})});
  std::vector<PetscInt> unknowns(6);
  for (PetscInt i = 0; i < 6; ++i) unknowns[i] = rank_of(comm) == 0 ? i : -(i + 1);
  const Mesh mesh(comm, piece, unknowns);
  CHECK(measure_of(mesh) == Approx(2));
  CHECK(reduce(comm, count_of(boundary_facets(mesh)), MPI_SUM) == 6);
  check_same(centroids_in_order(mesh), {{0.5, 0.5}, {1.5, 0.5}});
  for (std::size_t i = 0; i < 6; ++i)
    CHECK(mesh.names[i].order == std::lround(2 * mesh.points[i][0] + mesh.points[i][1]));
}

TEST_CASE("A vector may have a value for each cell", "[mesh]") {
  const auto plain = built_in("square:4");
  Handle<DM> dm;
  check(DMPlexConstructGhostCells(plain, "outside", nullptr, dm.put()));
  PetscFV volumes = nullptr;
  check(PetscFVCreate(PETSC_COMM_SELF, &volumes));
  check(PetscFVSetType(volumes, PETSCFVUPWIND));
  check(PetscFVSetNumComponents(volumes, 1));
  check(PetscFVSetSpatialDimension(volumes, 2));
  check(DMAddField(dm, nullptr, as_object(volumes)));
  check(PetscFVDestroy(&volumes));
  check(DMCreateDS(dm));
  const Mesh mesh(dm);
  std::vector<double> expected(mesh.given_count());
  for (std::size_t i = 0; i < expected.size(); ++i) expected[i] = mesh.centroid(mesh.given(i))[0];

  Handle<Vec> vector;
  const bool has_ghosts = GENERATE(true, false);
  check(has_ghosts ? DMCreateGlobalVector(dm, vector.put())
                   : VecCreateMPI(mesh.comm(), count_of(expected), PETSC_DECIDE, vector.put()));
  std::vector<double> entries = values_of(vector);
  std::copy(expected.begin(), expected.end(), entries.begin());
  set_values(vector, entries);
  const FieldReader reader(dm, mesh);
  CHECK(reader.on_given_cells({vector.get(), "range"}) == expected);
  CHECK(!reader.on_given_cells({1.0, "range"}));
  const std::vector<double> means = reader.at_vertices({vector.get(), "sigma"});
  for (std::size_t i = 0; i < means.size(); ++i) {
    const Point& at = mesh.points[i];
    if (at[0] * (1 - at[0]) * at[1] * (1 - at[1]) > 0) CHECK(means[i] == Approx(at[0]));
  }
}
