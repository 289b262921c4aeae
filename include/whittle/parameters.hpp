#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "whittle/field.hpp"

namespace whittle {

/// The condition on the mesh's boundary. docs/boundaries.md says which to choose.
enum class Boundary {
  optimal,    ///< Robin, with the varying beta of Daon and Stadler.
  robin,      ///< Robin, with the given beta or a constant one.
  neumann,    ///< No flux, which inflates the variance near the boundary.
  dirichlet,  ///< The field equals its mean there.
  extension,  ///< A hidden exterior mesh, which gives the free-space covariance.
  limited,    ///< The optimal beta, lowered where the domain is thin.
};

/// How the optimal beta is computed.
enum class BetaMethod {
  boundary_integral,  ///< By integrals over the boundary: the fastest and the most accurate.
  cell_centres,       ///< By Daon and Stadler's quadrature at the cells' centres.
  radial_elements,    ///< By their finite-element approximation of the radial functions.
};

/// How the variance at each unknown is found.
enum class VarianceMethod {
  automatic,       ///< Exact, unless that would be costly.
  exact,           ///< By selected inversion of sparse factors.
  stochastic,      ///< By solves with probing vectors, to the variance's tolerance.
  daon_stadler,    ///< The estimator in Daon and Stadler's paper, for comparison.
  diag_plus_plus,  ///< The Diag++ estimator, for comparison.
  few_poles,       ///< As `exact`, with a shorter approximation of a fractional power.
};

/// How the prior's linear systems are solved.
enum class Solver {
  automatic,  ///< Whichever is likely to be faster, and fits in memory.
  amg,        ///< Conjugate gradients with algebraic multigrid, on distributed vectors.
  direct,     ///< A Cholesky factor on each rank.
};

/// How a fractional power is applied.
enum class FractionalMethod {
  rational,  ///< A near-best rational function, with a solver for each of its poles.
  sinc,      ///< Antil and Saibaba's sinc quadrature, which needs less memory and more time.
};

/// What describes a Prior. Each member has an option in docs/options.md, which overrides it.
struct WHITTLE_API PriorParameters {
  Field sigma = {};  ///< The standard deviation; 1 by default.

  /// The distance at which the correlation has fallen to about 0.14; a fifth of the bounding box's
  /// diagonal by default.
  Field range = {};

  std::optional<double> nu = {};  ///< The smoothness; 2 - d/2 by default.
  Field mean = {};                ///< The mean; 0 by default.

  /// The same prior as the power -exponent of alpha - gamma div(theta grad). Alpha and gamma take
  /// the place of sigma and the range.
  std::optional<double> alpha = {};

  std::optional<double> gamma = {};     ///< It goes with alpha; 1 by default.
  std::optional<double> exponent = {};  ///< It takes the place of nu, and equals nu + d/2.

  /// Anisotropy, as the upper triangle of the tensor theta by rows.
  std::vector<Field> theta = {};

  std::vector<Field> ranges = {};  ///< Or else as a range along each principal axis.

  /// The degrees that turn those axes: one angle in 2D, three in 3D.
  std::vector<Field> angles = {};

  /// The boundary treatment. By default it is Robin where `beta` is given, and otherwise limited.
  std::optional<Boundary> boundary = {};

  /// Other conditions for labelled parts of the boundary.
  std::vector<std::pair<std::string, Boundary>> boundary_by_label = {};

  Field beta = {};  ///< The Robin coefficient; kappa / 1.42 by default.
  BetaMethod beta_method = BetaMethod::boundary_integral;  ///< How the optimal beta is computed.

  /// The range that the exterior is meshed for, if not the prior's own. With it, nearby priors
  /// share one exterior.
  std::optional<double> extension_range = {};

  /// The label of the cells that the field lives on. The other cells are its exterior.
  std::string inner = {};

  /// Whether the field is scaled to have the variance sigma^2 everywhere. It is by default, except
  /// with a Dirichlet boundary or constrained unknowns.
  std::optional<bool> normalize = {};

  VarianceMethod variance = VarianceMethod::automatic;  ///< How the variance is found.
  double variance_tolerance = 0.01;  ///< The relative error of an estimated variance.
  std::optional<std::int64_t> variance_solves = {};  ///< The most solves that an estimate may take.

  Solver solver = Solver::automatic;    ///< How the linear systems are solved.
  std::int64_t expected_samples = 100;  ///< The work by which the solver is chosen.
  std::optional<double> memory = {};    ///< Gigabytes for each rank; 80% of what is free.

  FractionalMethod fractional = FractionalMethod::rational;  ///< How a fractional power is applied.
  double fractional_tolerance = 1e-8;                        ///< Its relative error.

  /// A file to write beta and the normalisation to.
  std::string save = {};

  std::string load = {};  ///< Such a file, to read in place of computing them.

  bool view = false;  ///< Print the prior once it is set up.

  bool read_options = true;  ///< Whether the options override these members.

  /// Throws an InputError for members that contradict each other, whatever the mesh.
  void require_consistent(const std::string& prefix = "") const;

  /// Whether any member names a label, so that the mesh must have its labels.
  bool uses_labels() const;

  /// The paths of the files that the members read.
  std::vector<std::string> input_files() const;
};

}  // namespace whittle
