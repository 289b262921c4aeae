// Inference through the C interface, against dense algebra and quadrature.
#include <catch2/catch.hpp>

#include "petsc/objects.hpp"
#include "support/meshes.hpp"
#include "support/misfits.hpp"
#include "whittle/whittle.h"

using namespace whittle;
using namespace whittle::test;
using Catch::Contains;

namespace {

/// Poisson counts at two vertices of a square.
struct Problem {
  Problem() {
    WhittlePrior prior = nullptr;
    check(WhittlePriorCreate(PETSC_COMM_WORLD, &prior));
    check(WhittlePriorSetDM(prior, built_in("square:5")));
    check(WhittlePriorSetSigmaAndRange(prior, 2, 0.8));
    const std::array coordinates{0.2, 0.4, 0.8, 0.6};
    check(WhittlePriorCreatePointValues(prior, 2, coordinates.data(), map.put()));
    work = make_input_vector(map);
    check(WhittlePriorComputeVariance(prior, work));
    CHECK(error_of(gathered(work), column(std::vector(36, 4.0))) < 1e-6);
    check(WhittlePriorCreateGaussian(prior, &gaussian));
    check(WhittlePriorDestroy(&prior));
    model = poisson_model(dense_of(map), {1, 7}, 1);
    functions = model.misfit();
  }
  Problem(const Problem&) = delete;
  Problem& operator=(const Problem&) = delete;
  ~Problem() { static_cast<void>(WhittleGaussianDestroy(&gaussian)); }

  static Problem& of(void* context) { return *static_cast<Problem*>(context); }

  WhittleGaussian gaussian = nullptr;
  Handle<Mat> map;
  Handle<Vec> work;
  DenseModel model;
  Misfit functions;
  WhittleMisfit misfit{
      [](Vec field, double* value, Vec gradient, void* context) {
        return at_callback_edge(
            [&] { *value = of(context).functions.value_and_gradient(field, gradient); });
      },
      [](Vec direction, Vec product, void* context) {
        return at_callback_edge([&] { of(context).functions.hessian_product(direction, product); });
      },
      [](Vec field, double* value, void* context) {
        return at_callback_edge([&] { *value = of(context).functions.value(field); });
      },
      this};
};

template <class Object>
Object part_of(WhittleGaussian gaussian, PetscErrorCode (*get)(WhittleGaussian, Object*)) {
  Object part = nullptr;
  check(get(gaussian, &part));
  return part;
}

}  // namespace

TEST_CASE_METHOD(Problem, "C conditions a Gaussian, and takes the posterior", "[infer][leaks]") {
  const std::vector values{1.0, -2.0};
  const std::vector noise{0.1, 0.3};
  double log_likelihood = 0;
  WhittleGaussian posterior = nullptr;
  check(WhittleGaussianCondition(gaussian, map, values.data(), noise.data(), &log_likelihood,
                                 &posterior));
  const Dense before = dense_of(part_of(gaussian, &WhittleGaussianGetCovariance));
  const Dense cross = before * transposed(model.map);
  const Dense data = model.map * cross + diagonal_matrix({0.01, 0.09});
  const Dense inverse = power_of(data, -1);
  const Dense after = before - cross * inverse * transposed(cross);
  CHECK(log_likelihood ==
        Approx(-(transposed(column(values)) * inverse * column(values))(0, 0) / 2 -
               std::log(2 * M_PI * std::sqrt(data(0, 0) * data(1, 1) - data(0, 1) * data(1, 0)))));
  CHECK(error_of(gathered(part_of(posterior, &WhittleGaussianGetMean)),
                 cross * inverse * column(values)) < 1e-7);
  const Dense root = dense_of(part_of(posterior, &WhittleGaussianGetSquareRoot));
  CHECK(error_of(root * transposed(root), after) < 1e-7);
  CHECK(error_of(dense_of(part_of(posterior, &WhittleGaussianGetPrecision)) * after, identity(36)) <
        1e-5);
  check(WhittleGaussianComputeVariance(posterior, work));
  CHECK(error_of(gathered(work), column(diagonal_of(after))) < 1e-6);
  check(WhittleGaussianSample(posterior, 1, 0, work));
  CHECK((model.map * gathered(work))(0, 0) == Approx(1).margin(0.4));

  double largest = 0;
  Handle<Mat> modes;
  check(WhittleGaussianComputeModes(posterior, 1, &largest, modes.put()));
  const Dense mode = dense_of(modes);
  CHECK(error_of(after * dense_of(part_of(posterior, &WhittleGaussianGetMass)) * mode,
                 largest * mode) < 1e-6);
  WhittleLaplaceInfo info;
  CHECK_THROWS_WITH(check(WhittleLaplaceGetInfo(posterior, &info)), Contains("LaplaceCreate"));
  check(WhittleGaussianDestroy(&posterior));
}

TEST_CASE_METHOD(Problem, "C goes from a misfit to its posterior", "[infer][leaks]") {
  WhittleVerdict on_gradient = WHITTLE_VERDICT_UNKNOWN;
  WhittleVerdict on_hessian = WHITTLE_VERDICT_UNKNOWN;
  check(WhittleCheckDerivatives(gaussian, &misfit, nullptr, nullptr, &on_gradient, &on_hessian));
  CHECK(on_gradient == WHITTLE_VERDICT_RIGHT);
  CHECK(on_hessian == WHITTLE_VERDICT_RIGHT);

  WhittleLaplaceOptions limits;
  WhittleLaplaceInfo info;
  WhittleGaussian laplace = nullptr;
  check(WhittleLaplaceOptionsInitialize(&limits));
  check(WhittleLaplaceCreate(gaussian, &misfit, &limits, &laplace));
  check(WhittleLaplaceGetInfo(laplace, &info));
  Mat before = part_of(gaussian, &WhittleGaussianGetCovariance);
  const Dense mean = gathered(part_of(laplace, &WhittleGaussianGetMean));
  const auto [mode, covariance] = model.laplace({nullptr, before, nullptr, nullptr}, mean);
  CHECK(error_of(mean, mode) < 1e-6);
  CHECK(error_of(dense_of(part_of(laplace, &WhittleGaussianGetCovariance)), covariance) < 1e-6);
  REQUIRE(info.rank == 2);
  const Dense at_mode = model.map * mode;
  CHECK(info.eigenvalues[0] + info.eigenvalues[1] ==
        Approx(4 * (std::exp(at_mode(0, 0)) + std::exp(at_mode(1, 0)))));

  Handle<Tao> tao;
  check(TaoCreate(PETSC_COMM_WORLD, tao.put()));
  check(WhittleGaussianSetUpMapEstimate(gaussian, tao, &misfit));
  check(VecZeroEntries(work));
  check(TaoSetSolution(tao, work));
  check(TaoSolve(tao));
  CHECK(error_of(gathered(work), mode) < 1e-6);

  // Under the posterior, the gradient of its negative log-density has the mean zero.
  const Dense precision = power_of(model.map * dense_of(before) * transposed(model.map), -1);
  WhittleChainOptions options;
  check(WhittleChainOptionsInitialize(&options));
  options.burn_in = 200;
  options.quantity_count = 3;
  options.quantities = [](Vec field, double* values, void* context) {
    return at_callback_edge([&] {
      const Dense at = of(context).model.map * gathered(field);
      std::copy_n(std::array{at(0, 0), at(1, 0), std::exp(at(0, 0))}.begin(), 3, values);
    });
  };
  WhittleChain chain = nullptr;
  check(GENERATE(false, true) ? WhittleChainCreateGeneralisedPCN(laplace, &misfit, &options, &chain)
                              : WhittleChainCreatePCN(gaussian, &misfit, &options, &chain));
  check(WhittleGaussianDestroy(&laplace));
  check(WhittleChainRun(chain, 1500));
  std::array<WhittleTrace, 3> traces{};
  for (int i = 0; i < 3; ++i) check(WhittleChainGetQuantity(chain, i, &traces[i]));
  CHECK(traces[2].mean - 1 + precision(0, 0) * traces[0].mean + precision(0, 1) * traces[1].mean ==
        Approx(0).margin(4 * (traces[2].standard_error + traces[0].standard_error / 4)));
  check(WhittleChainCopyFields(chain, work, nullptr, nullptr));
  CHECK((model.map * gathered(work))(1, 0) == Approx(traces[1].mean));
  check(WhittleChainCopyFields(chain, nullptr, work, nullptr));
  CHECK((model.map * gathered(work))(1, 0) == Approx(traces[1].variance));
  check(WhittleChainCopyFields(chain, nullptr, nullptr, work));
  check(WhittleChainGetMisfits(chain, traces.data()));
  CHECK(traces[0].values[1499] == functions.value(work));

  functions.value = [](Vec) { return NAN; };
  WhittleChainInfo progress;
  check(WhittleChainRun(chain, 7));
  check(WhittleChainGetInfo(chain, &progress));
  CHECK(progress.steps == 1507);
  CHECK(progress.failures == 7);
  CHECK(progress.position == 1707);
  functions.value = [](Vec) -> double { throw Error("the user's own"); };
  CHECK_THROWS_WITH(check(WhittleChainRun(chain, 1)), Contains("the user's own"));
  CHECK_THROWS_WITH(check(WhittleChainGetQuantity(chain, 3, traces.data())),
                    Contains("no quantity 3"));
  check(WhittleChainDestroy(&chain));
}
