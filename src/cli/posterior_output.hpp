#pragma once

#include <cstdint>

#include "cli/point_data.hpp"
#include "cli/progress.hpp"
#include "whittle/posterior.hpp"

namespace whittle {

/// Writes a posterior's mean, its deviation and some samples, in the data's units. Collective.
struct PosteriorOutput {
  void write_at_unknowns(Run& run, Progress& progress, const Posterior& posterior) const;
  void write_at_targets(Run& run, Progress& progress, const Prediction& prediction,
                        const PointData& targets) const;

  std::int64_t count = 0;
  std::uint64_t seed = 0;
  bool lognormal = false;  ///< Whether the posterior is that of the data's logarithm.
};

}  // namespace whittle
