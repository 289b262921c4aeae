#pragma once

#include <petscdm.h>
#include <petscksp.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "whittle/discretisation.hpp"
#include "whittle/fact.hpp"
#include "whittle/gaussian.hpp"
#include "whittle/parameters.hpp"
#include "whittle/prior_check.hpp"
#include "whittle/space.hpp"

namespace whittle {

/// An assembled approximation to a prior's precision Q, with a lumped mass and the nearest whole
/// exponent.
struct SparsePrecision {
  /// Symmetric and positive definite. Each rank's rows start with its entries of the prior's
  /// vectors. An exterior, or values on cells, add further rows, and the approximation is then the
  /// Schur complement: pad a right-hand side with zeros, and drop the end of the solution.
  Handle<Mat> matrix;

  /// A Lanczos estimate of the least ratio of u' matrix u to u' Q u, over all fields u.
  double least_ratio = 0;

  double greatest_ratio = 0;  ///< The same of the greatest ratio.
};

/// A Whittle-Matérn prior. Every method is collective, and throws Error or InputError. The options
/// `-<prefix>prior_*` override the parameters.
class WHITTLE_API Prior : public Gaussian {
 public:
  /// On Space(dm), so its vectors are the DM's global vectors.
  explicit Prior(DM dm, const PriorParameters& parameters = {}, const std::string& prefix = "");

  /// On a space, whose vectors its matrices multiply.
  explicit Prior(const Space& space, const PriorParameters& parameters = {},
                 const std::string& prefix = "");

  /// From two matrices, with no mesh. They fix the range, the anisotropy and the boundary
  /// condition, so parameters for those are refused. The prior is normalised if sigma is given.
  explicit Prior(const Discretisation& discretisation, const PriorParameters& parameters = {},
                 const std::string& prefix = "");

  /// W, with S W the identity: the noise of least norm that makes a given field less its mean.
  Mat whitening() const;

  /// The standard normal vector z for which a sample is mean + S z.
  void noise(std::uint64_t seed, std::uint64_t index, Vec noise) const;

  /// The entries of the DM's global vectors that the prior's vectors hold: all of them, unless it
  /// has an inner region.
  Handle<IS> entries() const;

  /// The operator A^-power on nodal values, for any positive power. A is alpha - gamma
  /// div(theta grad) with the prior's boundary condition; gamma is 1 unless it was given. From two
  /// matrices, A is inverse(M) K.
  Handle<Mat> inverse_operator_power(double power) const;

  /// Assembles an approximation to the precision, for a preconditioner or a factorisation of your
  /// own.
  SparsePrecision sparse_precision() const;

  /// Compares the prior with the Matérn field. It takes one block of products, and the variance if
  /// the prior is not normalised.
  PriorCheck check() const;

  /// The solver for K, scaled; it is borrowed, and changes to it hold for later solves. With the
  /// direct solver each rank has a KSP of its own. Blocks of vectors go by its tolerances, but pass
  /// through it, and so reach a monitor, only once its type or preconditioner is changed. The
  /// shifted systems of a fractional power have others, which read the same options.
  KSP ksp() const;

  /// How many samples or products are best asked for at a time.
  PetscInt batch_size() const;

  /// Writes what PriorParameters::load reads.
  void save(const std::string& path) const;

  /// The resolved parameters, the sizes and the work so far.
  std::vector<Fact> facts() const;

  /// Prints facts(); to standard output without a viewer. The option `-<prefix>prior_view` does the
  /// same.
  void view(PetscViewer viewer = nullptr) const;

  struct State;

 private:
  explicit Prior(std::shared_ptr<State> state);

  std::shared_ptr<State> state_;
};

}  // namespace whittle
