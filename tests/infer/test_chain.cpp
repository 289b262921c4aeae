// Chains, against an exact posterior and against quadrature.
#include <catch2/catch.hpp>

#include <random>

#include "petsc/communication.hpp"
#include "petsc/objects.hpp"
#include "support/fields.hpp"
#include "support/misfits.hpp"
#include "support/priors.hpp"

using namespace whittle;
using namespace whittle::test;
using Catch::Contains;

namespace {

Chain chain_for(bool generalised, const Gaussian& prior, const Misfit& misfit,
                const ChainOptions& options, PetscInt most_rank = 100) {
  return generalised
             ? Chain::generalised_pcn(Laplace(prior, misfit, {0.01, most_rank}), misfit, options)
             : Chain::pcn(prior, misfit, options);
}

void check_within_errors(const Trace& trace, double expected) {
  CHECK(trace.effective_sample_size() > 100);
  CHECK(std::abs(trace.mean() - expected) < 4 * trace.standard_error());
}

}  // namespace

TEST_CASE("The effective sample size of an autoregression is known", "[infer]") {
  const auto [correlation, count] =
      GENERATE(std::pair{0.0, 10'000}, std::pair{0.8, 16'000}, std::pair{0.99, 1'000'000});
  std::mt19937_64 bits(1);
  Trace trace{{1e6}};
  for (int i = 1; i < count; ++i) {
    trace.values.push_back(1e6 + correlation * (trace.values.back() - 1e6) +
                           std::ldexp(bits() >> 11, -53) - 0.5);
  }
  CHECK(trace.effective_sample_size() ==
        Approx(count * (1 - correlation) / (1 + correlation)).epsilon(0.15));
  CHECK(std::isnan(Trace{{0.1, 0.1, 0.1}}.effective_sample_size()));
  CHECK(std::isnan(Trace().standard_error()));
}

TEST_CASE("Chains reproduce a linear model's mean and variance", "[infer]") {
  const bool generalised = GENERATE(false, true);
  CAPTURE(generalised);
  const Space space(built_in("interval:11"));
  PriorParameters parameters{1, 0.5, {}, 0.5};
  parameters.boundary = Boundary::extension;
  const Prior prior(space, parameters);
  const Handle<Mat> map = space.point_values({{0.2, 0, 0}, {0.7, 0, 0}});
  const Posterior exact(prior, {map, {2, -1}, {0.4}, false});
  const Dense mean = gathered(exact.mean());
  const Dense variance = diagonal_column(exact.covariance());

  ChainOptions options;
  options.quantities = [&](Vec field) {
    std::vector<double> values = gathered(field).entries();
    for (PetscInt i = 0; i < mean.rows(); ++i)
      values.push_back(std::pow(values[i] - mean(i, 0), 2));
    return values;
  };
  // An approximation of rank 1 misses one observation, which the acceptance must make good.
  Chain chain =
      chain_for(generalised, prior, linear_model(dense_of(map), {2, -1}, 0.4).misfit(), options, 1);
  chain.run(8000);
  const Dense running_mean = gathered(chain.mean());
  const Dense running_variance = gathered(chain.variance());
  for (PetscInt i = 0; i < mean.rows(); ++i) {
    check_within_errors(chain.quantities()[i], mean(i, 0));
    check_within_errors(chain.quantities()[mean.rows() + i], variance(i, 0));
    CHECK(running_mean(i, 0) == Approx(chain.quantities()[i].mean()));
    CHECK(running_variance(i, 0) == Approx(chain.quantities()[i].variance()));
  }
  if (!generalised) CHECK(chain.acceptance_rate() == Approx(0.25).margin(0.06));
}

TEST_CASE("Around an exact posterior, every proposal is accepted", "[infer][leaks]") {
  const Handle<DM> dm = box_mesh(2, true, 3);
  add_field(dm, 1);
  add_field(dm, 1);
  finish_fields(dm, 0);
  const Space space(dm, {{}, 0});
  const Prior prior(space, {1, 0.5, {}, 2});
  const Misfit misfit = linear_model(random_dense(3, space.size(), 1), {1, 2, 3}, 1e-3).misfit();
  ChainOptions options{1, 50};
  Chain chain = chain_for(true, prior, misfit, options);
  chain.run(100);
  CHECK(chain.acceptance_rate() == 1);
  CHECK(chain.step_size() == 1);
  const Dense variance = gathered(chain.variance());
  const Dense before = diagonal_column(prior.covariance());
  for (PetscInt i = 0; i < space.size(); ++i) CHECK((variance(i, 0) == 0) == (before(i, 0) == 0));
}

TEST_CASE("Chains reproduce a skewed posterior with a forbidden region", "[infer]") {
  const bool generalised = GENERATE(false, true);
  CAPTURE(generalised);
  const Space space(built_in("interval:6"));
  const Prior prior(space, {1.5, 0.8});
  const Dense map = dense_of(space.point_values({{0.25, 0, 0}, {0.6, 0, 0}}));
  const DenseModel model = poisson_model(map, {0, 3}, 2);
  const auto is_allowed = [](double first) { return first > -2; };

  // The midpoint rule on the two observed values, whose prior is known.
  const Dense precision = power_of(map * dense_of(prior.covariance()) * transposed(map), -1);
  std::array<double, 5> sums{};
  for (int i = 0; i < 300; ++i) {
    for (int j = 0; j < 500; ++j) {
      const double x = -2 + 0.02 * (i + 0.5);
      const double y = -6 + 0.02 * (j + 0.5);
      const double weight =
          std::exp(-model.term(0, x)[0] - model.term(1, y)[0] - precision(0, 1) * x * y -
                   (precision(0, 0) * x * x + precision(1, 1) * y * y) / 2);
      const std::array moments{x, y, x * x, y * y, 1.0};
      for (int k = 0; k < 5; ++k) sums[k] += weight * moments[k];
    }
  }

  Misfit misfit = model.misfit();
  misfit.value = [&, value = misfit.value](Vec field) {
    const double result = value(field);
    if (!is_allowed((map * gathered(field))(0, 0)) && rank_of(PETSC_COMM_WORLD) == 0)
      throw ModelFailure("no solution");
    return result;
  };
  ChainOptions options{2};
  options.quantities = [&](Vec field) {
    const Dense at = map * gathered(field);
    return std::vector{at(0, 0), at(1, 0), at(0, 0) * at(0, 0), at(1, 0) * at(1, 0)};
  };
  Chain chain = chain_for(generalised, prior, misfit, options);
  chain.run(8000);
  for (int k = 0; k < 4; ++k) check_within_errors(chain.quantities()[k], sums[k] / sums[4]);
  CHECK(chain.failures() > 200);
}

TEST_CASE("Refinement changes neither the work nor the acceptance rate", "[infer]") {
  const auto figures_on = [](const std::string& mesh) {
    const Space space(built_in(mesh));
    const Prior prior(space, {1, 0.4});
    const Dense map = dense_of(space.point_values({{0.1, 0, 0}, {0.5, 0, 0}, {0.8, 0, 0}}));
    const Misfit misfit = poisson_model(map, {0, 20, 2}, 2).misfit();
    const Laplace laplace(prior, misfit);
    Chain plain = Chain::pcn(prior, misfit, {0, 50, 0.3});
    Chain generalised = Chain::generalised_pcn(laplace, misfit, {0, 50, 1});
    plain.run(1000);
    generalised.run(1000);
    return std::tuple{laplace.map_estimate().hessian_products + laplace.hessian_products(),
                      plain.acceptance_rate(), generalised.acceptance_rate()};
  };
  const auto [products, plain, generalised] = figures_on("interval:30");
  const auto [fine_products, fine_plain, fine_generalised] = figures_on("interval:480");
  CHECK(fine_products <= products + 3);
  CHECK(fine_plain == Approx(plain).margin(0.07));
  CHECK(fine_generalised == Approx(generalised).margin(0.07));
}

TEST_CASE("A chain repeats on any number of ranks, and can be continued", "[infer]") {
  struct Problem {
    explicit Problem(MPI_Comm comm) : space(box_mesh(2, true, 6, comm)) {
      misfit.value = [this](Vec field) {
        if (--calls_left == 0) throw std::range_error("interrupted");
        double length = 0;
        check(VecNorm(field, NORM_1, &length));
        return length;
      };
    }
    Space space;
    Prior prior{space, {1, 0.5}};
    Misfit misfit;
    int calls_left = 0;
  };
  const ChainOptions options{5, 100};
  Problem alone(PETSC_COMM_SELF);
  Chain whole = Chain::pcn(alone.prior, alone.misfit, options);
  whole.run(300);

  Problem shared(PETSC_COMM_WORLD);
  shared.calls_left = 150;
  Chain pieces = Chain::pcn(shared.prior, shared.misfit, options);
  CHECK_THROWS_AS(pieces.run(200), std::range_error);
  pieces.run(200 - pieces.steps());
  const Handle<Vec> field = pieces.field();
  Chain resumed = Chain::pcn(shared.prior, shared.misfit,
                             {5, 0, pieces.step_size(), 0.25, {}, field, pieces.position()});
  pieces.run(100);
  resumed.run(100);
  CHECK(error_of(column(pieces.misfits().values), column(whole.misfits().values)) < 1e-8);
  CHECK(pieces.step_size() == whole.step_size());
  CHECK(gathered(resumed.field()).entries() == gathered(pieces.field()).entries());

  Chain other = Chain::pcn(shared.prior, shared.misfit, {6, 100});
  CHECK_THROWS_WITH(other.mean(), Contains("until it has run"));
  other.run(300);
  CHECK(other.misfits().values != pieces.misfits().values);
  CHECK_THROWS_WITH(Chain::pcn(shared.prior, shared.misfit, {0, 0, 1.5}), Contains("step size"));
  CHECK_THROWS_WITH(Chain::pcn(shared.prior, {}), Contains("needs value"));
}
