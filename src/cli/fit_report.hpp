// Carrying a prior from `whittle fit` to `whittle condition`, through the report. Collective.
#pragma once

#include "cli/run.hpp"

namespace whittle {

/// Reports the options that shaped the prior and that the fit did not change.
void report_held_options(Run& run);

/// How a fit modelled the measurements' errors.
struct FittedErrors {
  double noise;
  bool within_cell;
};

/// Takes the prior from the report of a fit, where no option says otherwise. `within_cell` is the
/// option of that name.
FittedErrors start_from_fit(Run& run, const std::string& path, std::optional<bool> within_cell);

}  // namespace whittle
