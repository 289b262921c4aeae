#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "whittle/field.hpp"

namespace whittle {

/// `limited` is the optimal beta, lowered where the domain is thin.
enum class Boundary { optimal, robin, neumann, dirichlet, extension, limited };
enum class BetaMethod { boundary_integral, cell_centres, radial_elements };
enum class VarianceMethod { automatic, exact, stochastic, daon_stadler, diag_plus_plus, few_poles };
enum class Solver { automatic, amg, direct };
enum class FractionalMethod { rational, sinc };

/// The options in docs/options.md override these members.
struct WHITTLE_API PriorParameters {
  Field sigma = {};               ///< The standard deviation; 1 by default.
  Field range = {};               ///< A fifth of the bounding box's diagonal by default.
  std::optional<double> nu = {};  ///< The smoothness; 2 - d/2 by default.
  Field mean = {};

  /// The same prior as the power -exponent of alpha - gamma div(theta grad).
  std::optional<double> alpha = {};
  std::optional<double> gamma = {};
  std::optional<double> exponent = {};

  /// Anisotropy: the upper triangle of theta by rows, or else a range along each principal axis,
  /// with one angle (2D) or three (3D) in degrees.
  std::vector<Field> theta = {};
  std::vector<Field> ranges = {};
  std::vector<Field> angles = {};

  /// Robin where `beta` is given, and otherwise limited, by default.
  std::optional<Boundary> boundary = {};
  std::vector<std::pair<std::string, Boundary>> boundary_by_label = {};
  Field beta = {};
  BetaMethod beta_method = BetaMethod::boundary_integral;

  /// The range that the exterior is meshed for, if not the prior's own. With it, nearby priors
  /// share one exterior.
  std::optional<double> extension_range = {};

  /// The label of the cells that the field lives on. The other cells are its exterior.
  std::string inner = {};

  /// True by default, except with a Dirichlet boundary or constrained unknowns.
  std::optional<bool> normalize = {};
  VarianceMethod variance = VarianceMethod::automatic;
  double variance_tolerance = 0.01;
  std::optional<std::int64_t> variance_solves = {};

  Solver solver = Solver::automatic;
  std::int64_t expected_samples = 100;  ///< The work by which the solver is chosen.
  std::optional<double> memory = {};    ///< Gigabytes for each rank; what is free by default.

  FractionalMethod fractional = FractionalMethod::rational;
  double fractional_tolerance = 1e-8;

  /// Files that hold beta and the normalisation.
  std::string save = {};
  std::string load = {};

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
