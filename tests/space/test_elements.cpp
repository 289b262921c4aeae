// Priors on PetscFE spaces, against PETSc's own assembly.
#include <catch2/catch.hpp>

#include "petsc/objects.hpp"
#include "support/fields.hpp"
#include "support/priors.hpp"

using namespace whittle;
using namespace whittle::test;
using Catch::Contains;

namespace {

struct Case {
  int dimension;
  bool simplices;
  PetscInt degree;
  PetscInt divisions;
  Element element;
};

const std::vector<Case> cases{{1, true, 2, 9, Element::p2},  {2, true, 1, 5, Element::p1},
                              {2, true, 2, 4, Element::p2},  {3, true, 2, 2, Element::p2},
                              {2, false, 1, 6, Element::q1}, {3, false, 1, 3, Element::q1}};

Handle<DM> dm_for(const Case& wanted, bool constrained, MPI_Comm comm = PETSC_COMM_WORLD,
                  PetscInt overlap = 0) {
  Handle<DM> dm = box_mesh(wanted.dimension, wanted.simplices, wanted.divisions, comm, overlap);
  add_field(dm, wanted.degree);
  finish_fields(dm, constrained ? std::optional<PetscInt>(0) : std::nullopt);
  return dm;
}

}  // namespace

TEST_CASE("Each element agrees with PETSc's assembly, with and without constraints", "[space]") {
  const Case wanted = GENERATE(from_range(cases));
  const bool constrained = GENERATE(false, true);
  CAPTURE(wanted.dimension, wanted.element, constrained);
  const Handle<DM> dm = dm_for(wanted, constrained);
  CHECK(Space(dm).element() == wanted.element);
  const Prior prior(dm, robin_pde(30, 0));
  const Dense mass = dense_of(petsc_matrix(dm, 1, 0));
  const Dense inverse = power_of(dense_of(petsc_matrix(dm, 30, 1)), -1);
  CHECK(error_of(dense_of(prior.mass()), mass) < 1e-12);
  CHECK(error_of(dense_of(prior.covariance()), inverse * mass * inverse) < 1e-8);
  check_identities(prior, 1e-8);
}

TEST_CASE("Each element takes an exterior, any smoothness and varying coefficients", "[space]") {
  const Case wanted = GENERATE(cases[0], cases[2], cases[4]);
  const bool constrained = GENERATE(false, true);
  CAPTURE(wanted.dimension, wanted.element, constrained);
  const Handle<DM> dm = dm_for(wanted, constrained, PETSC_COMM_WORLD, 1);
  const Space space(dm);
  const Handle<Vec> sigma = space.interpolate([](const Point& at) { return 1 + at[0]; });
  const Handle<Vec> range = space.interpolate([](const Point& at) { return 0.6 + 0.2 * at[0]; });
  PriorParameters parameters{sigma.get(), range.get(), constrained ? 1.0 : 0.7};
  parameters.boundary = Boundary::extension;
  parameters.normalize = true;
  const Prior prior(space, parameters);
  const Dense deviations = gathered(sigma);
  CHECK(error_of(column(diagonal_of(dense_of(prior.covariance()))),
                 diagonal_matrix(deviations.entries()) * deviations) < 1e-6);
  check_identities_on_noise(prior, 1e-6);
}

TEST_CASE("A seed gives one field on any number of ranks, on each element", "[space]") {
  const Case wanted = GENERATE(from_range(cases));
  CAPTURE(wanted.dimension, wanted.element);
  PriorParameters parameters{1, 0.9};
  parameters.variance = GENERATE(VarianceMethod::exact, VarianceMethod::stochastic);
  parameters.variance_tolerance = 0.2;
  const auto sample_on = [&](MPI_Comm comm) {
    const Space space(dm_for(wanted, false, comm));
    return sample_in_file_order(space, Prior(space, parameters));
  };
  CHECK(error_of(sample_on(PETSC_COMM_WORLD), sample_on(PETSC_COMM_SELF)) < 1e-7);
}

TEST_CASE("Point values and averages are exact for the element's polynomials", "[space]") {
  const Case wanted = GENERATE(from_range(cases));
  const Handle<DM> dm = dm_for(wanted, false);
  const double curvature = wanted.degree - 1;
  const Field::Function polynomial = [&](const Point& at) {
    return 1 + 2 * at[0] - at[1] + 3 * at[2] + curvature * at[0] * (at[0] - at[1]);
  };
  std::vector<Point> points{{0.3, 0.41, 0.77}, {0.93, 0.05, 0.5}, {0, 1, 0.2}};
  for (Point& point : points) std::fill(point.begin() + wanted.dimension, point.end(), 0.0);
  const Handle<Vec> field = nodal_values(dm, polynomial);
  const std::vector<double> values = observe(point_values(dm, points), field);
  for (std::size_t i = 0; i < points.size(); ++i)
    CHECK(values[i] == Approx(polynomial(points[i])).margin(1e-12));

  PetscInt cells = 0;
  check(DMPlexGetHeightStratum(dm, 0, nullptr, &cells));
  check(DMCreateLabel(dm, "all"));
  for (PetscInt cell = 0; cell < cells; ++cell) check(DMSetLabelValue(dm, "all", cell, 1));
  const double y = wanted.dimension > 1 ? 0.5 : 0;
  const double mean = polynomial({0.5, y, wanted.dimension > 2 ? 0.5 : 0}) + curvature / 12;
  CHECK(observe(region_averages(dm, {"all"}), field)[0] == Approx(mean).margin(1e-12));
}

TEST_CASE("One field of several has the prior of its own sub-DM, and the rest is zero", "[space]") {
  const Handle<DM> dm = box_mesh(2, true, 3);
  add_field(dm, 1, 2);
  add_field(dm, 2);
  add_field(dm, 0);
  finish_fields(dm, 0);
  const PetscInt field = GENERATE(1, 2);
  Handle<IS> entries;
  Handle<DM> alone;
  check(DMCreateSubDM(dm, 1, &field, entries.put(), alone.put()));
  const PriorParameters parameters{2, 0.9, {}, 5};
  const Space space(dm, {{}, field});
  const Prior prior(space, parameters);
  if (field == 1) check_identities(prior, 1e-8);

  const std::vector<PetscInt> places = gather_to_all(PETSC_COMM_WORLD, indices_of(entries));
  Dense spread(space.size(), count_of(places));
  for (PetscInt i = 0; i < count_of(places); ++i) spread(places[i], i) = 1;
  const Prior own(alone, parameters);
  CHECK(error_of(dense_of(prior.covariance()),
                 spread * dense_of(own.covariance()) * transposed(spread)) < 1e-10);

  const std::vector<Point> points{{0.2, 0.3, 0}, {0.7, 0.6, 0}};
  const Posterior posterior(prior, {space.point_values(points), {1, 2}, {0.1}},
                            MeanModel::plus_constant);
  const Posterior expected(own, {point_values(alone, points), {1, 2}, {0.1}},
                           MeanModel::plus_constant);
  CHECK(error_of(gathered(posterior.mean()), spread * gathered(expected.mean())) < 1e-9);
  CHECK(karhunen_loeve(prior, 3).eigenvalues()[2] ==
        Approx(karhunen_loeve(own, 3).eigenvalues()[2]));

  CHECK_THROWS_WITH(Space(dm), Contains("3 field(s); choose"));
  CHECK_THROWS_WITH(Space(dm, {{}, 0}), Contains("2 on each vertex"));
  CHECK_THROWS_WITH(Space(dm, {{}, 3}), Contains("no field 3"));
}

TEST_CASE("Elements that cannot be served are refused by name", "[space]") {
  const Handle<DM> cubic = box_mesh(2, true, 3);
  add_field(cubic, 3);
  finish_fields(cubic);
  CHECK_THROWS_WITH(Prior(cubic), Contains("2 on each edge"));
  CHECK_THROWS_WITH(Space(box_mesh(2, false, 3), {Element::p2}), Contains("(p2) need"));
  CHECK_THROWS_WITH(Space(box_mesh(2, true, 3), {Element::q1}), Contains("(q1) need"));
}

TEST_CASE("A saved prior is its element's alone, but Q1 opens one saved on cut cells", "[space]") {
  const std::string path = "elements_" + std::to_string(size_of(PETSC_COMM_WORLD)) + ".whittle";
  const Handle<DM> dm = dm_for(cases[4], false);
  const auto covariance = [&](Element element, const std::string& save, const std::string& load) {
    PriorParameters parameters{1, 0.6};
    parameters.save = save;
    parameters.load = load;
    return dense_of(Prior(Space(dm, {element}), parameters).covariance());
  };
  const Element element = GENERATE(Element::p1, Element::q1, Element::p0);
  const Dense saved = covariance(element, path, "");
  CHECK(error_of(covariance(element, "", path), saved) < 1e-12);
  if (element == Element::p1) {
    CHECK(error_of(covariance(Element::q1, "", path), saved) < 1e-12);
  } else {
    CHECK_THROWS_WITH(covariance(Element::p1, "", path), Contains("other parameters"));
  }
  on_first_rank(PETSC_COMM_WORLD, [&] { std::remove(path.c_str()); });
}
