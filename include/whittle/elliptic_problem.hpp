#pragma once

#include <petscdm.h>

#include <memory>
#include <string>

#include "whittle/field.hpp"
#include "whittle/gaussian.hpp"

namespace whittle {

/// -div(diffusion grad u) = f, with u given on the whole boundary, by linear elements: the equation
/// of the statistical finite element method. Every method is collective. The variance of
/// its Gaussians costs what that of push_forward() does.
class WHITTLE_API EllipticProblem {
 public:
  /// The DMPlex has one unknown on each vertex. Options `-<prefix>pde_ksp_*` and
  /// `-<prefix>pde_pc_*` reach its solver.
  explicit EllipticProblem(DM dm, const Field& diffusion = 1, const Field& boundary_values = 0,
                           const std::string& prefix = "");

  /// The distribution of u for a random f.
  Gaussian solution(const Gaussian& forcing) const;

  /// A prior on u, conditioned on the equation's weak form and then averaged over f. The columns of
  /// `tests` are the nodal values of the test functions; by default they are all the hat functions
  /// inside the domain. It costs what a Posterior with one observation for each does.
  Gaussian informed(const Gaussian& prior, const Gaussian& forcing, Mat tests = nullptr) const;

  /// The boundary values, and independent values with this variance inside. Informed by all the hat
  /// functions, it is solution().
  Gaussian finite_element_prior(double variance = 1) const;

 private:
  struct Equation;
  std::shared_ptr<Equation> equation_;
};

}  // namespace whittle
