// Central differences are taken with steps that shrink tenfold. The one that agrees best with both
// of its neighbours is trusted, and that agreement says how far. So the user's derivative plays no
// part in choosing what it is compared with.
#include "whittle/derivative_check.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/products.hpp"
#include "infer/eigenpairs.hpp"
#include "infer/nonlinear/inverse_problem.hpp"
#include "petsc/error.hpp"
#include "support/hash.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

using Verdict = DerivativeCheck::Verdict;
using InnerProduct = std::function<double(const DenseMatrix&, const DenseMatrix&)>;

constexpr PetscInt direction_count = 2;
constexpr int step_count = 7;

/// Smaller relative errors are put down to the tolerances of the user's solvers.
constexpr double negligible = 1e-4;

/// For each step at which the model did not fail, with a column for each direction.
struct Differences {
  std::vector<DenseMatrix> of_value;
  std::vector<DenseMatrix> of_gradient;
};

Differences central_differences(InverseProblem& problem, const DenseMatrix& field,
                                const DenseMatrix& directions) {
  Differences differences;
  for (int power = 1; power <= step_count; ++power) {
    DenseMatrix slopes(1, direction_count);
    DenseMatrix products(problem.rows(), direction_count);
    for (PetscInt column = 0; column < direction_count; ++column) {
      for (const double step : {std::pow(0.1, power), -std::pow(0.1, power)}) {
        DenseMatrix moved = field;
        DenseMatrix gradient(problem.rows(), 1);
        add(step, directions.all().slice(column, 1), moved.all());
        slopes(0, column) += problem.value_and_gradient(moved, gradient.all()) / (2 * step);
        add(1 / (2 * step), gradient, products.all().slice(column, 1));
      }
    }
    if (!std::isfinite(inner_product(slopes.entries(), slopes.entries()))) continue;
    differences.of_value.push_back(std::move(slopes));
    differences.of_gradient.push_back(std::move(products));
  }
  return differences;
}

/// The best of some differences, as a standard to hold derivatives to.
class Standard {
 public:
  Standard(const std::vector<DenseMatrix>& differences, InnerProduct product)
      : product_(std::move(product)) {
    for (std::size_t i = 1; i + 1 < differences.size(); ++i) {
      // A step too small to change the values gives zeros, which agree with each other.
      if (has_value() && product_(differences[i], differences[i]) == 0) break;
      const double spread = std::max(distance(differences[i - 1], differences[i]),
                                     distance(differences[i + 1], differences[i]));
      if (spread >= uncertainty_) continue;
      uncertainty_ = spread;
      best_ = differences[i];
    }
  }

  bool has_value() const { return std::isfinite(uncertainty_); }
  bool is_sharp() const { return uncertainty_ <= 0.01; }
  double error_of(const DenseMatrix& derivative) const { return distance(derivative, best_); }
  bool admits(const DenseMatrix& derivative) const {
    return error_of(derivative) <= std::max(negligible, 3 * uncertainty_);
  }

  /// Words for a derivative that is a multiple of the right one, or else none.
  std::string wrong_factor(DenseMatrix derivative) const {
    const double factor = product_(derivative, best_) / product_(best_, best_);
    if (factor == 0 || !std::isfinite(factor) || !is_sharp()) return "";
    scale(1 / factor, derivative.all());
    if (!admits(derivative)) return "";
    return std::abs(factor + 1) < 1e-3 ? " Its sign is reversed."
                                       : " It is " + to_text(factor, 4) + " times the right one.";
  }

 private:
  /// Relative to the second, or to the first if that is zero.
  double distance(DenseMatrix first, const DenseMatrix& second) const {
    const double square = product_(second, second);
    add(-1, second, first.all());
    const double gap = std::max(product_(first, first), 0.0);
    return square > 0 ? std::sqrt(gap / square) : gap > 0 ? 1 : 0;
  }

  InnerProduct product_;
  DenseMatrix best_;
  double uncertainty_ = INFINITY;
};

double norm_of(const DenseMatrix& small) {
  return std::sqrt(inner_product(small.entries(), small.entries()));
}

std::string percent(double fraction) {
  return to_text(100 * fraction, fraction < 1 ? 2 : 4) + "%";
}

struct Finding {
  Verdict verdict;
  double error;
  std::string text;
};

/// `subject` is the derivative's name, and `source` that of what is differenced.
Finding compare(const DenseMatrix& derivative, const Standard& standard, const std::string& subject,
                const std::string& source) {
  if (!standard.has_value())
    return {Verdict::unknown, NAN, subject + " cannot be checked: the model fails nearby."};
  const double error = standard.error_of(derivative);
  const std::string differences = "finite differences of the " + source;
  if (!standard.admits(derivative)) {
    return {Verdict::wrong, error,
            subject + " is wrong: it differs from " + differences + " by " + percent(error) + "."};
  }
  if (standard.is_sharp()) {
    return {
        Verdict::right, error,
        subject + " is right: it agrees with " + differences + " to " + to_text(error, 1) + "."};
  }
  return {Verdict::unknown, error,
          subject + " cannot be checked: " + differences +
              " do not settle. Tighten the tolerances of the model's solvers."};
}

Finding judge_gradient(InverseProblem& problem, const DenseMatrix& gradient,
                       const DenseMatrix& directions, const Differences& differences) {
  const Standard standard(differences.of_value, [](const DenseMatrix& a, const DenseMatrix& b) {
    return inner_product(a.entries(), b.entries());
  });
  const DenseMatrix slopes = inner_products(problem.comm(), gradient, directions);
  if (standard.has_value()) {
    const std::size_t middle = differences.of_value.size() / 2;
    const double curvature =
        norm_of(inner_products(problem.comm(), directions, differences.of_gradient[middle]));
    if (norm_of(slopes) + norm_of(differences.of_value[middle]) <= 1e-6 * curvature) {
      return {Verdict::unknown, NAN,
              "The gradient cannot be checked at this field, where the misfit is level and even a "
              "wrong adjoint gives zero."};
    }
  }
  Finding finding = compare(slopes, standard, "The gradient", "value");
  if (finding.verdict != Verdict::wrong) return finding;
  const DenseMatrix weighted = applied(problem.prior().mass(), gradient);
  if (standard.admits(inner_products(problem.comm(), weighted, directions))) {
    finding.text += " It would be right if it were multiplied by the mass matrix.";
  } else if (const std::string words = standard.wrong_factor(slopes); !words.empty()) {
    finding.text += words;
  } else {
    finding.text += " Look at the adjoint equation and its boundary conditions.";
  }
  return finding;
}

Finding judge_hessian(InverseProblem& problem, const DenseMatrix& products,
                      const DenseMatrix& directions, const Differences& differences,
                      Verdict on_gradient) {
  const DenseMatrix form = inner_products(problem.comm(), directions, products);
  const double gap = std::abs(form(0, 1) - form(1, 0));
  const double size = norm_of(form);
  if (gap > negligible * size) {
    return {Verdict::wrong, gap / size,
            "The Hessian product is wrong: it is not symmetric, by " + percent(gap / size) +
                ". Its adjoint is not the transpose of its linearised model."};
  }
  if (on_gradient == Verdict::wrong) {
    return {Verdict::unknown, NAN,
            "The Hessian product is symmetric. The rest of its check needs a right gradient."};
  }
  const Standard standard(differences.of_gradient, [&](const DenseMatrix& a, const DenseMatrix& b) {
    const DenseMatrix pairs =
        inner_products(problem.comm(), a, applied(problem.prior().covariance(), b));
    return pairs(0, 0) + pairs(1, 1);
  });
  Finding finding = compare(products, standard, "The Hessian product", "gradient");
  if (finding.verdict != Verdict::wrong) return finding;
  const bool positive =
      form(0, 0) > 0 && form(0, 0) * form(1, 1) >= (1 - negligible) * form(0, 1) * form(1, 0);
  if (const std::string words = standard.wrong_factor(products); !words.empty()) {
    finding.text += words;
  } else if (positive) {
    finding.verdict = Verdict::approximate;
    finding.text =
        "The Hessian product is not exact: it differs from finite differences of the "
        "gradient by " +
        percent(finding.error) +
        ". If it is meant to be the full Hessian, it is wrong. It is symmetric and "
        "positive, as a Gauss-Newton Hessian is; check one of those at a field that "
        "fits the data exactly, where it must agree.";
  }
  return finding;
}

}  // namespace

DerivativeCheck check_derivatives(const Gaussian& prior, const Misfit& misfit, Vec field,
                                  std::uint64_t seed) {
  if (!misfit.value_and_gradient) throw InputError("the misfit needs value_and_gradient");
  InverseProblem problem(prior, misfit);
  seed = scramble(seed);  // The user's field may be one of the seed's own samples.
  const DenseMatrix directions = deviations(prior, seed, 0, direction_count);
  // The mean itself is often constant or zero, which hides mistakes.
  DenseMatrix centre = problem.admitted(field != nullptr ? field : prior.mean(), "the field");
  if (field == nullptr) add(0.5, deviations(prior, seed, direction_count, 1), centre.all());

  DenseMatrix gradient(problem.rows(), 1);
  const double value = problem.value_and_gradient(centre, gradient.all());
  if (!std::isfinite(value)) {
    throw InputError(
        "the model fails, or the misfit or its gradient is not finite, at the field "
        "of the check; give another");
  }
  DenseMatrix products(problem.rows(), direction_count);
  for (PetscInt column = 0; misfit.hessian_product && column < direction_count; ++column) {
    copy(problem.hessian_product(directions.all().slice(column, 1)),
         products.all().slice(column, 1));
  }
  const Differences differences = central_differences(problem, centre, directions);

  Finding first = judge_gradient(problem, gradient, directions, differences);
  const Finding second =
      misfit.hessian_product
          ? judge_hessian(problem, products, directions, differences, first.verdict)
          : Finding{Verdict::unknown, NAN, "There is no Hessian product to check."};
  if (const double again = problem.value(centre);
      !(std::abs(again - value) <= negligible * (1 + std::abs(value)))) {
    first.verdict = Verdict::wrong;
    first.text = "The misfit is wrong: at one field, value_and_gradient gave " + to_text(value) +
                 (misfit.value ? " and value gave " : " and later ") + to_text(again) + ".";
  }
  return {first.verdict, second.verdict, first.error, second.error,
          first.text + "\n" + second.text};
}

}  // namespace whittle
