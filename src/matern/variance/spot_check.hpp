#pragma once

#include <cstdint>

#include "matern/unscaled_field.hpp"

namespace whittle {

/// The true variance at a few values drawn at random, which measures any estimate's error without
/// a theory of it. All is collective.
class SpotCheck {
 public:
  explicit SpotCheck(UnscaledField& field)
      : field_(field), first_(sum_before(field.comm(), field.readout().size())) {}

  /// Adds values, each for one solve, until there are this many.
  void grow_to(std::int64_t count);

  std::int64_t solves() const { return static_cast<std::int64_t>(indices_.size()); }

  /// The root mean square of the relative error.
  double error_of(const std::vector<double>& estimate) const;

 private:
  UnscaledField& field_;
  PetscInt first_;  ///< The global index of this rank's first value.
  std::vector<PetscInt> indices_;
  std::vector<double> truth_;
};

/// How many solves of a budget go to a spot check.
inline std::int64_t checks_within(std::int64_t budget) {
  return std::clamp<std::int64_t>(budget / 10, 1, 128);
}

/// +1 or -1, as a function of an unknown's key and a stream.
double random_sign(std::int64_t key, std::uint64_t stream);

}  // namespace whittle
