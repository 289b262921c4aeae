// The file that keeps a prior's costly parts. docs/files.md gives its format.
#pragma once

#include "io/output_file.hpp"
#include "prior/problem.hpp"

namespace whittle {

struct Fingerprint {
  /// Collective. Must be taken before the optimal beta is filled in.
  Fingerprint(const Problem& problem, BetaMethod beta_method, bool normalised);

  std::uint64_t mesh = 0;
  std::uint64_t parameters = 0;
};

struct StoredPrior {
  std::vector<double> beta;   ///< For each of this rank's facets.
  std::vector<double> scale;  ///< For each of this rank's shown vertices.
  VarianceMethod variance_method = VarianceMethod::automatic;  ///< Automatic if none was needed.
  double variance_error = 0;
};

/// Collective. The file is given on the first rank only, and is left to be committed.
void save_prior(OutputFile* file, const Problem& problem, const Fingerprint& fingerprint,
                const StoredPrior& stored);

/// Collective. A file that is damaged or belongs to another prior is an InputError.
StoredPrior load_prior(const std::string& path, const Problem& problem,
                       const Fingerprint& fingerprint);

}  // namespace whittle
