// The check of derivatives, on right ones and on the usual mistakes.
#include <catch2/catch.hpp>

#include "petsc/objects.hpp"
#include "support/meshes.hpp"
#include "support/misfits.hpp"

using namespace whittle;
using namespace whittle::test;
using Catch::Contains;
using Verdict = DerivativeCheck::Verdict;

TEST_CASE("The check of derivatives tells right from wrong, and names the mistake", "[infer]") {
  const Prior prior(wobbly("square:4"), {1, 0.9});
  const Dense map = 0.3 * random_dense(5, 25, 1);

  // Half of (exp(y) - 1)^2, which the field of zeros fits exactly.
  const auto misfit_with = [&](double second_order, double noise = 0) {
    return DenseModel{map,
                      [=](PetscInt /*index*/, double y) {
                        const double e = std::exp(y);
                        return std::array{(e - 1) * (e - 1) / 2 + noise * std::sin(1e9 * y),
                                          (e - 1) * e, e * e + second_order * (e - 1) * e};
                      }}
        .misfit();
  };
  const Misfit right = misfit_with(1);
  const auto with_gradient_times = [&](const Dense& matrix) {
    Misfit misfit = right;
    misfit.value_and_gradient = [&](Vec field, Vec gradient) {
      const double value = right.value_and_gradient(field, gradient);
      set_from(matrix * gathered(gradient), gradient);
      return value;
    };
    return check_derivatives(prior, misfit);
  };
  const auto with_hessian_times = [&](const Dense& matrix) {
    Misfit misfit = right;
    misfit.hessian_product = [&](Vec direction, Vec product) {
      right.hessian_product(direction, product);
      set_from(matrix * gathered(product), product);
    };
    return check_derivatives(prior, misfit);
  };
  const auto expect = [](const DerivativeCheck& found, Verdict gradient, Verdict hessian,
                         const std::string& words) {
    CAPTURE(found.text);
    CHECK(found.gradient == gradient);
    CHECK(found.hessian == hessian);
    CHECK_THAT(found.text, Contains(words));
  };

  const DerivativeCheck clean = check_derivatives(prior, right);
  expect(clean, Verdict::right, Verdict::right, "The gradient is right");
  CHECK(std::max(clean.gradient_error, clean.hessian_error) < 1e-7);
  expect(check_derivatives(prior, misfit_with(1, 1e-8)), Verdict::right, Verdict::right, "right");
  expect(check_derivatives(prior, misfit_with(1, 1e-2)), Verdict::unknown, Verdict::right,
         "do not settle");
  expect(check_derivatives(prior, {right.value_and_gradient, {}}), Verdict::right, Verdict::unknown,
         "no Hessian");
  expect(check_derivatives(prior, misfit_with(0)), Verdict::right, Verdict::approximate,
         "Gauss-Newton");
  const Handle<Vec> zeros = prior.create_vector();
  expect(check_derivatives(prior, misfit_with(0), zeros), Verdict::unknown, Verdict::right,
         "the misfit is level");

  Dense one_entry_off = identity(25);
  one_entry_off(3, 3) = 0.9;
  expect(with_gradient_times(-1 * identity(25)), Verdict::wrong, Verdict::unknown, "sign");
  expect(with_gradient_times(power_of(dense_of(prior.mass()), -1)), Verdict::wrong,
         Verdict::unknown, "mass matrix");
  expect(with_gradient_times(one_entry_off), Verdict::wrong, Verdict::unknown, "adjoint equation");
  expect(with_hessian_times(2 * identity(25)), Verdict::right, Verdict::wrong, "2 times");
  expect(with_hessian_times(one_entry_off), Verdict::right, Verdict::wrong, "not symmetric");
  expect(with_hessian_times(0 * identity(25)), Verdict::right, Verdict::wrong, "100%");
  expect(check_derivatives(prior, {right.value_and_gradient, {}, [](Vec) { return -1; }}),
         Verdict::wrong, Verdict::unknown, "and value gave -1");
}
