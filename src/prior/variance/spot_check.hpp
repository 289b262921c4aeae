#pragma once

#include "prior/unscaled_field.hpp"

namespace whittle {

/// The true variance at a few vertices drawn at random, which measures any estimate's error without
/// a theory of it. All is collective.
class SpotCheck {
 public:
  /// Spends at most a tenth of a budget of solves.
  SpotCheck(UnscaledField& field, std::int64_t budget);

  std::int64_t solves() const { return static_cast<std::int64_t>(indices_.size()); }

  /// The root mean square of the relative error.
  double error_of(const std::vector<double>& estimate) const;

 private:
  const Mesh& mesh_;
  std::vector<PetscInt> indices_;
  std::vector<double> truth_;
};

/// +1 or -1, as a function of a vertex's key and a stream.
double random_sign(std::int64_t key, std::uint64_t stream);

}  // namespace whittle
