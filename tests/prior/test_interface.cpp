#include <catch2/catch.hpp>
#include <petscdmplex.h>

#include "algebra/products.hpp"
#include "petsc/objects.hpp"
#include "petsc/options.hpp"
#include "support/meshes.hpp"

using namespace whittle;
using namespace whittle::test;

TEST_CASE("A sample is the mean plus the square root times its noise", "[prior][leaks]") {
  PriorParameters parameters{2, 0.5};
  parameters.mean = [](const Point& at) { return at[0]; };
  parameters.solver = GENERATE(Solver::direct, Solver::amg);
  parameters.boundary = GENERATE(Boundary::optimal, Boundary::extension);
  const auto dm = wobbly("square:6");
  const Prior prior(dm, parameters);
  Handle<Vec> field;
  check(DMCreateGlobalVector(dm, field.put()));
  const Handle<Vec> noise = make_input_vector(prior.square_root());
  const Handle<Mat> block = make_dense(PETSC_COMM_WORLD, local_rows_of(prior.covariance()), 107);
  prior.samples(9, 3, block);
  const Dense all = gathered(PETSC_COMM_WORLD, ReadAccess(block));
  for (const int index : {3, 40, 109}) {
    prior.noise(9, index, noise);
    check(MatMultAdd(prior.square_root(), noise, prior.mean(), field));
    const Dense expected = gathered(field);
    prior.sample(9, index, field);
    CHECK(error_of(gathered(field), expected) < 1e-8);
    CHECK(error_of(column({all.all()[index - 3], all.all()[index - 2]}), expected) < 1e-8);
  }
  CHECK(prior.negative_log_density(field) > 0);
}

TEST_CASE("The negative log-density has the gradient that differences give", "[prior]") {
  PriorParameters parameters{2, 0.5};
  parameters.mean = 1.5;
  const Prior prior(wobbly("square:5"), parameters);
  const Handle<Vec> field = prior.create_vector();
  const Handle<Vec> gradient = prior.create_vector();
  const auto density = [&](const Dense& values, Vec slope) {
    set_from(values, field);
    return prior.negative_log_density(field, slope);
  };
  const Dense x = random_dense(36, 1, 1);
  const Dense step = random_dense(36, 1, 2);
  const Dense deviation = x - gathered(prior.mean());
  const Dense form = transposed(deviation) * power_of(dense_of(prior.covariance()), -1) * deviation;
  CHECK(density(x, gradient) == Approx(form(0, 0) / 2).epsilon(1e-9));
  CHECK((density(x + step, nullptr) - density(x - step, nullptr)) / 2 ==
        Approx((transposed(gathered(gradient)) * step)(0, 0)).epsilon(1e-9));
}

TEST_CASE("Priors with different prefixes and communicators coexist", "[prior][leaks]") {
  const DefaultOptions options(
      "", {{"wide_prior_sigma", "3"}, {"own_prior_alpha", "25"}, {"own_prior_solver", "amg"}});
  const Prior wide(built_in("square:6"), {7, 0.5}, "wide_");
  const Prior own(load_mesh(PETSC_COMM_SELF, "cube:5"), {7, 0.5}, "own_");
  CHECK(diagonal_column(wide.covariance())(3, 0) == Approx(9));
  CHECK(dense_of(own.covariance())(3, 3) == Approx(1 / (8 * pi * 5)));
}

TEST_CASE("Products on blocks see that a shell was scaled or shifted", "[prior]") {
  const Prior prior(built_in("square:4"), {3, 0.6});
  const Dense before = dense_of(prior.covariance());
  check(MatScale(prior.covariance(), 2));
  check(MatShift(prior.covariance(), 5));
  Dense own(local_rows_of(prior.covariance()), 1);
  std::fill_n(own.all().data, own.rows(), 1.0);
  const Dense ones = column(std::vector<double>(25, 1));
  CHECK(error_of(gathered(PETSC_COMM_WORLD, applied(prior.covariance(), own)),
                 2 * (before * ones) + 5 * ones) < 1e-9);
}

TEST_CASE("A matrix outlives its prior and its DM", "[prior][leaks]") {
  Handle<Mat> covariance;
  {
    const Prior prior(built_in("square:4"), {3, 0.6, 0.5});
    covariance = share(prior.covariance());
  }
  CHECK(dense_by_columns(covariance)(0, 0) == Approx(9));
}

TEST_CASE("A DM that PETSc distributed, with overlap, gives the same samples", "[prior]") {
  const auto signature = [](DM dm) {
    const Prior prior(dm, {1, 0.6});
    const Handle<Vec> field = prior.create_vector();
    prior.sample(1, 0, field);
    const Dense values = gathered(field);
    const std::vector<Point> points = whole_mesh(dm).points;
    double sum = 0;
    for (PetscInt i = 0; i < values.rows(); ++i)
      sum += values(i, 0) * std::sin(7 * points[i][0] + 11 * points[i][1]);
    return sum;
  };
  const bool interpolated = GENERATE(false, true);
  const auto from_cell_list = [&](MPI_Comm comm) {
    const Cells whole = whole_mesh(load_mesh(PETSC_COMM_SELF, "square:6"));
    std::vector<PetscInt> corners;
    std::vector<double> coordinates;
    if (rank_of(comm) == 0) {
      for (const Corners& cell : whole.cells)
        corners.insert(corners.end(), cell.begin(), cell.begin() + 3);
      for (const Point& point : whole.points)
        coordinates.insert(coordinates.end(), point.begin(), point.begin() + 2);
    }
    Handle<DM> dm;
    check(DMPlexCreateFromCellListPetsc(comm, 2, count_of(corners) / 3, count_of(coordinates) / 2,
                                        3, interpolated ? PETSC_TRUE : PETSC_FALSE, corners.data(),
                                        2, coordinates.data(), dm.put()));
    return dm;
  };
  const double serial = signature(from_cell_list(PETSC_COMM_SELF));
  CHECK(signature(from_cell_list(PETSC_COMM_WORLD)) == Approx(serial).epsilon(1e-8));
  const Handle<DM> whole = from_cell_list(PETSC_COMM_WORLD);
  PetscPartitioner partitioner = nullptr;
  check(DMPlexGetPartitioner(whole, &partitioner));
  check(PetscPartitionerSetType(partitioner, PETSCPARTITIONERSIMPLE));  // PT-Scotch 7.0 can hang.
  Handle<DM> distributed;
  check(DMPlexDistribute(whole, 1, nullptr, distributed.put()));
  if (distributed.get() != nullptr) CHECK(signature(distributed) == Approx(serial).epsilon(1e-8));
}

TEST_CASE("Normalisation gives a varying sigma, from a Vec or a callback", "[prior][leaks]") {
  const auto dm = wobbly("square:6");
  const auto sigma = [](const Point& at) { return 1 + at[0] + 2 * at[1]; };
  std::vector<double> sigmas;
  for (const Point& point : whole_mesh(dm).points) sigmas.push_back(sigma(point));
  Handle<Vec> vector;
  check(DMCreateGlobalVector(dm, vector.put()));
  set_from(column(sigmas), vector);

  PriorParameters parameters{GENERATE(true, false) ? Field(sigma) : Field(vector.get()),
                             [](const Point& at) { return 0.5 + at[1]; }};
  parameters.theta = {[](const Point& at) { return 1 + at[0]; }, 0.3, vector.get()};
  parameters.boundary = GENERATE(Boundary::optimal, Boundary::extension);
  const Dense covariance = dense_of(Prior(dm, parameters).covariance());
  CHECK(error_of(column(diagonal_of(covariance)), diagonal_matrix(sigmas) * column(sigmas)) < 1e-6);
}

TEST_CASE("Bad parameters are refused on every rank", "[prior]") {
  const auto dm = built_in("square:4");
  const auto refused = [&](const PriorParameters& parameters, const std::string& cause) {
    CHECK_THROWS_MATCHES(Prior(dm, parameters), InputError,
                         Catch::Predicate<InputError>(
                             [&](const InputError& error) {
                               return std::string(error.what()).find(cause) != std::string::npos;
                             },
                             cause));
  };
  Handle<Vec> short_vector;
  check(VecCreateMPI(PETSC_COMM_WORLD, PETSC_DECIDE, 7, short_vector.put()));
  refused({short_vector.get()}, "wrong length");
  refused({[](const Point& at) { return at[1] > 0.9 ? NAN : 1; }}, "finite");
  refused({1, -1}, "positive");
  refused({1, 1, 0}, "above 0");
  refused({1, Field::ByLabel{{{"sea", 1}}}}, "no cell label 'sea'");
}

TEST_CASE("A solve that fails is an error", "[prior]") {
  const DefaultOptions options("prior_", {{"ksp_max_it", "1"}});
  const Prior prior(built_in("square:20"));
  CHECK_THROWS_WITH(prior.sample(0, 0, prior.create_vector()), Catch::Contains("DIVERGED_ITS"));
  CHECK(MatMult(
            prior.covariance(),
            [&] {
              check(VecSet(prior.mean(), 1));
              return prior.mean();
            }(),
            prior.create_vector()) != 0);
}
