// Newton's method with a line search. Each field is carried with its load Q (field - mean), so the
// prior's term and its gradient need no product with Q.
#include "infer/nonlinear/mode.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "algebra/products.hpp"
#include "infer/nonlinear/lanczos.hpp"
#include "petsc/error.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

/// In standard deviations. No statistic would notice an error of this size.
constexpr double harmless_distance = 0.01;

struct Iterate {
  DenseMatrix field;
  DenseMatrix load;
  DenseMatrix gradient = {};  ///< Of the objective.
  double misfit = 0;
  double prior_term = 0;

  double objective() const { return misfit + prior_term; }

  void evaluate(InverseProblem& problem) {
    gradient = DenseMatrix(problem.rows(), 1);
    misfit = problem.value_and_gradient(field, gradient.all());
    add(1, load, gradient.all());
    DenseMatrix deviation = field;
    add(-1, ReadAccess(problem.prior().mean()), deviation.all());
    prior_term = problem.dot(load, deviation) / 2;
  }
};

Iterate first_iterate(InverseProblem& problem, Vec start) {
  const Gaussian& prior = problem.prior();
  Iterate first{DenseMatrix(ReadAccess(prior.mean())), {problem.rows(), 1}};
  if (start != nullptr) {
    DenseMatrix deviation = problem.admitted(start, "the start");
    add(-1, first.field, deviation.all());
    first.load = applied(prior.precision(), deviation);
    add(1, applied(prior.covariance(), first.load), first.field.all());
  }
  first.evaluate(problem);
  if (!std::isfinite(first.misfit)) {
    throw InputError(std::string("the model fails, or the misfit or its gradient is not finite, ") +
                     (start != nullptr ? "at the start" : "at the prior's mean; give a start"));
  }
  return first;
}

struct NewtonStep {
  Directions ascent;  ///< The step is its negative.
  double distance;    ///< About that to the mode, in standard deviations of the posterior.
};

/// Conjugate gradients for Q + H, as Lanczos's method from the gradient. It stops at this residual,
/// or before a direction of negative curvature.
NewtonStep newton_step(Lanczos& lanczos, double wanted_residual) {
  constexpr PetscInt most_vectors = 1000;
  const double length = lanczos.coupling();
  // The tridiagonal matrix I + V' H V is factorised as L D L' as it grows.
  std::vector<double> multipliers;
  std::vector<double> coefficients;
  double residual = length;
  double pivot = 1;
  double squared_decrement = 0;
  while (std::abs(residual) > wanted_residual && lanczos.size() < most_vectors) {
    const double coupling = lanczos.size() == 0 ? 0 : lanczos.coupling();
    lanczos.step();
    const double multiplier = coupling / pivot;
    pivot = 1 + lanczos.diagonal(lanczos.size() - 1) - multiplier * coupling;
    if (pivot <= 0) break;
    multipliers.push_back(multiplier);
    coefficients.push_back(residual / pivot);
    squared_decrement += residual * residual / pivot;
    residual *= -lanczos.coupling() / pivot;
  }
  if (coefficients.empty()) coefficients = {length};
  for (std::size_t i = coefficients.size() - 1; i > 0; --i)
    coefficients[i - 1] -= multipliers[i] * coefficients[i];
  return {lanczos.combined(as_column(coefficients)),
          std::sqrt(squared_decrement + residual * residual)};
}

/// Halves the step until the objective falls by enough. A fall too small for the values to show is
/// judged by the slope, as Hager and Zhang (2005) do.
std::optional<Iterate> search_line(InverseProblem& problem, const Iterate& from,
                                   const Directions& ascent) {
  constexpr int most_halvings = 40;
  constexpr double enough = 0.1;
  const double slope = problem.dot(from.gradient, ascent.fields);
  const double noise = 1e-7 * (1 + std::abs(from.objective()));
  for (int halvings = 0; halvings <= most_halvings; ++halvings) {
    const double length = std::ldexp(1.0, -halvings);
    Iterate trial{from.field, from.load};
    add(-length, ascent.fields, trial.field.all());
    add(-length, ascent.loads, trial.load.all());
    trial.evaluate(problem);
    const double fall = from.objective() - trial.objective();
    const bool accepted = slope > noise
                              ? fall >= enough * length * slope
                              : fall >= -noise && problem.dot(trial.gradient, ascent.fields) >=
                                                      (2 * enough - 1) * slope;
    if (accepted) return trial;
  }
  return std::nullopt;
}

}  // namespace

Mode find_mode(InverseProblem& problem, const MapOptions& options) {
  require_sign(options.tolerance, Sign::positive, "the tolerance of the MAP estimate");
  require_sign(options.most_steps, Sign::positive, "the limit on Newton steps");
  Iterate iterate = first_iterate(problem, options.start);
  PetscInt steps = 0;
  double first_length = 0;
  double distance = INFINITY;
  double least_distance = INFINITY;
  int idle_steps = 0;
  std::string obstacle;
  while (distance > options.tolerance) {
    Lanczos lanczos(problem);
    lanczos.start_from(iterate.gradient);
    const double length = lanczos.coupling();
    if (length <= options.tolerance) break;
    if (steps == 0) first_length = length;
    // Early steps are solved roughly, as Eisenstat and Walker (1996) advise.
    const double forcing = std::min(0.5, std::sqrt(length / first_length));
    const NewtonStep step = newton_step(lanczos, std::max(forcing * length, options.tolerance / 2));
    distance = step.distance;
    idle_steps = distance < least_distance || distance > harmless_distance ? 0 : idle_steps + 1;
    least_distance = std::min(least_distance, distance);

    if (steps == options.most_steps) {
      obstacle = "it reached the limit of " + std::to_string(steps) + " Newton steps";
    } else if (idle_steps == 5) {
      obstacle = "the gradient is too noisy to go further";
    } else if (std::optional<Iterate> next = search_line(problem, iterate, step.ascent)) {
      iterate = std::move(*next);
      ++steps;
      continue;
    } else {
      obstacle =
          "no step lowers the objective, so the gradient may be wrong or noisy (run "
          "check_derivatives), or the model fails nearby";
      iterate.evaluate(problem);
    }
    const std::string message = "the search for the MAP point stopped about " +
                                to_text(distance, 2) + " standard deviations short: " + obstacle;
    if (distance > std::max(harmless_distance, options.tolerance)) throw Error(message);
    if (distance > options.tolerance) warn(problem.comm(), message);
    break;
  }
  return {{problem.to_vector(iterate.field), iterate.misfit, steps, problem.evaluations(),
           problem.hessian_products()},
          std::move(iterate.load),
          iterate.prior_term};
}

MapEstimate map_estimate(const Gaussian& prior, const Misfit& misfit, const MapOptions& options) {
  require_derivatives(misfit);
  InverseProblem problem(prior, misfit);
  return find_mode(problem, options).estimate;
}

}  // namespace whittle
