#include "matern/variance/variance.hpp"

#include "matern/variance/comparison_estimators.hpp"
#include "matern/variance/exact.hpp"
#include "matern/variance/probing.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

/// Nothing if the variance is to be estimated in its place.
std::optional<Variance> try_exact(UnscaledField& field, bool required,
                                  const std::string& option_prefix) {
  constexpr double promised_error = 1e-6;
  constexpr double useless_error = 1e-3;
  MPI_Comm comm = field.comm();
  const double unavoidable = 100 * field.rounding_error();
  std::string obstacle =
      "would need more than " + to_text(field.solver().bytes() / 1e9, 2) + " GB on each rank";
  if (field.solver().inversion_fits()) {
    Variance variance = exact_variance(field, std::max(promised_error, unavoidable));
    if (variance.error <= std::max(useless_error, unavoidable)) {
      if (variance.error > 10 * promised_error) {
        warn(comm,
             "rounding errors in the variance may reach " + to_text(variance.error, 1) + " of it");
      }
      return variance;
    }
    obstacle = "would be lost to rounding errors at this smoothness and range";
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
  const VarianceMethod method = settings.method;
  if (method == VarianceMethod::automatic || method == VarianceMethod::exact) {
    if (auto variance = try_exact(field, method == VarianceMethod::exact, option_prefix))
      return *variance;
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
