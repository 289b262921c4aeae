#pragma once

#include <petscdm.h>

#include <memory>
#include <string>

#include "whittle/gaussian.hpp"
#include "whittle/parameters.hpp"

namespace whittle {

class PriorModel;

/// A Whittle-Matérn prior on a DMPlex. Its vectors are the DM's global vectors, with one value at
/// each vertex. Every method is collective, and throws Error or InputError.
class Prior : public Gaussian {
 public:
  /// The DM may be serial or distributed, interpolated or not. It is given its layout if it has
  /// none. Options -<prefix>prior_* override the parameters.
  explicit Prior(DM dm, const PriorParameters& parameters = {}, const std::string& prefix = "");

  /// W, with S W the identity: the noise of least norm that makes a given field less its mean.
  Mat whitening() const { return *whitening_; }

  /// The standard normal vector z for which a sample is mean + S z.
  void noise(std::uint64_t seed, std::uint64_t index, Vec noise) const;

  /// The entries of the DM's global vectors that the prior's vectors hold: all of them, unless it
  /// has an inner region.
  Handle<IS> entries() const;

  /// The operator A^-power on nodal values, for any positive power. A is alpha - gamma
  /// div(theta grad) with the prior's boundary condition; gamma is 1 unless it was given.
  Handle<Mat> inverse_operator_power(double power) const;

  /// As text; to standard output without a viewer. The option -<prefix>prior_view does the same.
  void view(PetscViewer viewer = nullptr) const;

 private:
  friend struct PriorAccess;
  explicit Prior(std::shared_ptr<PriorModel> model);

  std::shared_ptr<PriorModel> model_;
  std::shared_ptr<Handle<Mat>> whitening_;
};

}  // namespace whittle
