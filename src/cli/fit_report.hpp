// Carrying a prior from `whittle fit` to `whittle condition`, through the report. Collective.
#pragma once

#include "cli/run.hpp"

namespace whittle {

/// Reports the options that shaped the prior and that the fit did not change.
void report_held_options(Run& run);

/// Takes the prior from the report of a fit, where no option says otherwise. Gives its noise.
double start_from_fit(Run& run, const std::string& path);

}  // namespace whittle
