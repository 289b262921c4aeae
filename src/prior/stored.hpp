// The file that keeps a prior's costly parts. docs/files.md gives its format.
#pragma once

#include "io/output_file.hpp"
#include "prior/mesh_prior.hpp"

namespace whittle {

struct StoredPrior {
  std::vector<double> beta;   ///< For each of this rank's facets.
  std::vector<double> scale;  ///< For each of this rank's nodes of the domain.
  VarianceMethod variance_method = VarianceMethod::automatic;  ///< Automatic if none was needed.
  double variance_error = 0;
  bool has_former_default = false;  ///< Its beta is the optimal one, and no boundary was chosen.
};

/// Collective.
void save_prior(const std::string& path, const MeshPrior& prior, const PriorParameters& parameters,
                const StoredPrior& stored);

/// Collective. A file that is damaged or belongs to another prior is an InputError.
StoredPrior load_prior(const std::string& path, const MeshPrior& prior,
                       const PriorParameters& parameters);

}  // namespace whittle
