#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "whittle/gaussian.hpp"

namespace whittle {

/// How many modes to find, and by which method.
struct WHITTLE_API KarhunenLoeveOptions {
  /// How the eigenproblem is solved.
  enum class Method {
    eigensolver,  ///< SLEPc's EPS, which reads its options under `prefix`.
    randomized,   ///< Two passes over a block: faster, and less accurate for the last modes.
  };

  /// The number of modes. Give this or `fraction`.
  std::optional<PetscInt> modes = {};

  /// Asks for the fewest modes that hold this fraction of the variance.
  std::optional<double> fraction = {};

  Method method = Method::eigensolver;  ///< How the modes are found.
  PetscInt oversampling = 20;           ///< The randomized method's further vectors.
  std::string prefix = {};              ///< Of SLEPc's options.

  /// Throws an InputError unless a Gaussian with this many unknowns has such an expansion.
  void require_valid(PetscInt unknowns) const;

  /// Collective. The same, and unless the modes fit in memory, from each rank's own unknowns.
  void require_feasible(MPI_Comm comm, PetscInt local_unknowns) const;
};

/// The leading solutions of M C M psi = lambda M psi for a Gaussian. It does not refer to the
/// Gaussian afterwards. Every method that takes a Vec is collective.
class WHITTLE_API KarhunenLoeve {
 public:
  /// Collective. Finds the modes.
  KarhunenLoeve(const Gaussian& gaussian, const KarhunenLoeveOptions& options);

  /// The variance along each mode, largest first.
  const std::vector<double>& eigenvalues() const { return eigenvalues_; }

  /// The modes, as the columns of a dense matrix, orthonormal in M. Their signs, and their
  /// directions where an eigenvalue is repeated, do not depend on the number of ranks.
  Mat modes() const { return modes_; }

  /// The sum of the eigenvalues over the Gaussian's total variance.
  double captured_variance() const { return captured_variance_; }

  /// The coefficients of a field less the mean: psi' M (field - mean).
  std::vector<double> project(Vec field) const;

  /// The mean plus the modes times these coefficients.
  void combine(const std::vector<double>& coefficients, Vec field) const;

  /// A sample of the truncated expansion.
  void sample(std::uint64_t seed, std::uint64_t index, Vec field) const;

 private:
  Handle<Vec> mean_;
  Handle<Mat> mass_;
  Handle<Mat> modes_;
  std::vector<double> eigenvalues_;
  double captured_variance_ = 0;
};

/// Collective. This many leading modes, with the default options.
inline KarhunenLoeve karhunen_loeve(const Gaussian& gaussian, PetscInt modes) {
  return {gaussian, {modes}};
}

}  // namespace whittle
