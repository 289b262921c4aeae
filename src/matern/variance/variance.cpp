#include "matern/variance/variance.hpp"

#include "matern/variance/choice.hpp"
#include "matern/variance/comparison_estimators.hpp"
#include "matern/variance/exact.hpp"
#include "matern/variance/probing.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

/// Nothing if the variance is to be estimated in its place.
std::optional<Variance> try_exact(UnscaledField& field, bool required, double approximation,
                                  const std::string& option_prefix) {
  constexpr double promised_error = 1e-6;
  constexpr double useless_error = 1e-3;
  MPI_Comm comm = field.comm();
  PencilSolver& solver = field.solver();
  const double expected = 2 * approximation;
  const double unavoidable = 100 * field.rounding_error();
  std::string obstacle = "would be lost to rounding errors at this smoothness and range";
  if (solver.inversion_fits()) {
    Variance variance =
        exact_variance(field, expected + std::max(promised_error, unavoidable), approximation);
    if (variance.error <= expected + std::max(useless_error, unavoidable)) {
      if (variance.error > expected + 10 * promised_error) {
        warn(comm,
             "rounding errors in the variance may reach " + to_text(variance.error, 1) + " of it");
      }
      return variance;
    }
  } else {
    obstacle = "needs about " + to_text(solver.inversion_bytes() / 1e9, 2) +
               " GB of memory on each rank, and has " + to_text(solver.bytes() / 1e9, 2);
    // What happens to be free must not change the field.
    required = required || !solver.has_given_bytes();
  }
  if (required)
    throw InputError("the exact variance " + obstacle + "; use " + option_prefix +
                     "variance stochastic");
  notify(comm, "the exact variance " + obstacle + ", so the stochastic one is used");
  return std::nullopt;
}

}  // namespace

Variance find_variance(UnscaledField& field, const VarianceSettings& settings,
                       const std::string& option_prefix) {
  constexpr std::int64_t published_solves = 2000;
  constexpr std::int64_t most_probing_solves = 20'000;
  const bool is_open = settings.method == VarianceMethod::automatic;
  const VarianceMethod method = is_open ? choose_variance_method(field) : settings.method;
  if (method == VarianceMethod::exact || method == VarianceMethod::few_poles) {
    const double approximation = method == VarianceMethod::exact ? 0 : settings.tolerance / 2;
    if (std::optional<Variance> variance =
            try_exact(field, !is_open, approximation, option_prefix)) {
      variance->method = method;
      return *variance;
    }
  }
  if (method == VarianceMethod::daon_stadler) {
    return variance_by_daon_stadler(field, settings.most_solves.value_or(published_solves));
  }
  if (method == VarianceMethod::diag_plus_plus) {
    return variance_by_diag_plus_plus(field, settings.most_solves.value_or(published_solves));
  }
  Variance variance = variance_by_probing(field, settings.tolerance,
                                          settings.most_solves.value_or(most_probing_solves));
  if (variance.error > settings.tolerance) {
    warn(field.comm(), "the variance has an error of about " + to_text(variance.error, 2) +
                           ", above the tolerance; raise " + option_prefix + "variance_solves");
  }
  return variance;
}

}  // namespace whittle
