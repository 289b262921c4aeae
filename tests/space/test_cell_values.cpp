#include <catch2/catch.hpp>
#include <petscfv.h>

#include "petsc/objects.hpp"
#include "support/fields.hpp"
#include "support/priors.hpp"

using namespace whittle;
using namespace whittle::test;

TEST_CASE("Cell values have a covariance, a precision and a root that agree", "[space]") {
  const auto [dimension, simplices, divisions] = GENERATE(table<int, bool, PetscInt>(
      {{1, true, 12}, {2, true, 5}, {2, false, 6}, {3, true, 2}, {3, false, 3}}));
  PriorParameters parameters{2, 1.2};
  const int variant = GENERATE(0, 1, 2);
  if (variant == 1) parameters.boundary = Boundary::dirichlet;
  if (variant == 2 && dimension < 3) parameters.boundary = Boundary::extension;
  if (variant == 2) parameters.nu = 0.8;
  CAPTURE(dimension, simplices, variant);
  const Handle<DM> dm = box_mesh(dimension, simplices, divisions);
  add_field(dm, 0);
  finish_fields(dm);
  const Prior prior(dm, parameters);
  check_identities_on_noise(prior, variant == 2 ? 1e-6 : 1e-8);
  if (dimension == 1) check_identities(prior, variant == 2 ? 1e-6 : 1e-8);

  const Handle<Vec> noise = make_input_vector(prior.square_root());
  const Handle<Vec> field = prior.create_vector();
  prior.noise(4, 1, noise);
  prior.sample(4, 1, field);
  CHECK(error_of(gathered(field), dense_of(prior.square_root()) * gathered(noise)) < 1e-9);
}

TEST_CASE("A cell's value is its corners' mean, and the variance that this misses", "[space]") {
  // With nu = 1/2 the correlation is exp(-2 r / range).
  const Handle<DM> dm = built_in("interval:10");
  PriorParameters parameters{3, 0.5, 0.5};
  parameters.normalize = false;
  const Space cells(dm, {Element::p0});
  const Dense means = dense_of(point_values(dm, all_points(cells)));
  const double residual = 9 * (1.5 - 2 * std::exp(-0.2) + 0.5 * std::exp(-0.4));
  CHECK(error_of(dense_of(Prior(cells, parameters).covariance()),
                 means * dense_of(Prior(dm, parameters).covariance()) * transposed(means) +
                     residual * identity(10)) < 1e-8);
}

TEST_CASE("Finite volumes with ghost cells have the prior of their cells", "[space]") {
  const bool simplices = GENERATE(true, false);
  const Handle<DM> plain = box_mesh(2, simplices, 5, PETSC_COMM_WORLD, 1);
  DMLabel walls = nullptr;
  check(DMCreateLabel(plain, "walls"));
  check(DMGetLabel(plain, "walls", &walls));
  check(DMPlexMarkBoundaryFaces(plain, 1, walls));
  Handle<DM> dm;
  Handle<PetscFV> volumes;
  check(DMPlexConstructGhostCells(plain, "walls", nullptr, dm.put()));
  check(PetscFVCreate(PETSC_COMM_WORLD, volumes.put()));
  check(PetscFVSetType(volumes, PETSCFVUPWIND));
  check(PetscFVSetNumComponents(volumes, 1));
  check(PetscFVSetSpatialDimension(volumes, 2));
  check(DMAddField(dm, nullptr, as_object(volumes)));
  finish_fields(dm);

  const PriorParameters parameters{1, 0.8};
  const Space space(dm);
  const Prior prior(space, parameters);
  Handle<Vec> own;
  check(DMCreateGlobalVector(dm, own.put()));
  prior.sample(0, 0, own);
  const Space serial(box_mesh(2, simplices, 5, PETSC_COMM_SELF), {Element::p0});
  const Dense expected = sample_in_file_order(serial, Prior(serial, parameters));
  const Dense found = sample_in_file_order(space, prior);
  CHECK(error_of(Dense(rows_from(found.all(), 0, expected.rows())), expected) < 1e-7);
}

TEST_CASE("Cell values with an exterior have the Matern covariance", "[space]") {
  const Space space(box_mesh(2, GENERATE(true, false), 40), {Element::p0});
  PriorParameters parameters{1, 0.5};
  parameters.boundary = Boundary::extension;
  const Prior prior(space, parameters);
  const std::vector<Point> points = all_points(space);
  const Handle<Mat> sources =
      space.point_values({{0.001, 0.002, 0}, {0.5, 0.5, 0}, {0.99, 0.4, 0}});
  const Dense picks = dense_of(sources);
  const Handle<Vec> load = prior.create_vector();
  const Handle<Vec> response = prior.create_vector();
  for (PetscInt source = 0; source < picks.rows(); ++source) {
    const Dense pick(transposed(picks).all().slice(source, 1));
    const auto cell =
        std::max_element(pick.entries().begin(), pick.entries().end()) - pick.entries().begin();
    set_from(pick, load);
    check(MatMult(prior.covariance(), load, response));
    std::vector<double> expected(points.size());
    for (std::size_t i = 0; i < points.size(); ++i)
      expected[i] = matern_correlation(norm(points[i] - points[cell]), 0.5, 1);
    CHECK(error_of(gathered(response), column(expected)) < 0.05);
  }
}

TEST_CASE("The estimators find the variance of cell values", "[space]") {
  const Space space(box_mesh(2, true, 12), {Element::p0});
  PriorParameters parameters{1, 0.5};
  parameters.normalize = false;
  const Dense exact = diagonal_column(Prior(space, parameters).covariance());
  parameters.variance = GENERATE(VarianceMethod::stochastic, VarianceMethod::diag_plus_plus);
  parameters.variance_tolerance = 0.004;  // A root mean square, where the test takes the largest.
  CHECK(error_of(diagonal_column(Prior(space, parameters).covariance()), exact) < 0.03);
}
