// Carrying a prior from `whittle fit` to `whittle condition`, through the report. Collective.
#pragma once

#include "cli/run.hpp"
#include "whittle/fit.hpp"

namespace whittle {

/// The options that say how measurements are modelled, beside the prior's and the noise.
struct ModelOptions {
  explicit ModelOptions(Options& options);

  std::optional<bool> within_cell;
  std::optional<bool> lognormal;
  std::optional<std::string> covariates;
  std::optional<std::string> covariate_fields;
};

/// Reports what a fit found beyond the prior's facts, and the options that shaped the prior and
/// that it did not change. It comes before the parameters are set to the fit's.
void report_fit(Run& run, const Fit& fit, const ModelOptions& model);

/// Takes the prior and the model from the report of a fit, where no option says otherwise. Gives
/// the noise.
double start_from_fit(Run& run, const std::string& path, ModelOptions& model);

}  // namespace whittle
