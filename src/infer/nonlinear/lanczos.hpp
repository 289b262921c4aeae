#pragma once

#include <vector>

#include "infer/nonlinear/inverse_problem.hpp"

namespace whittle {

/// Fields V together with their loads Q V.
struct Directions {
  DenseMatrix fields;
  DenseMatrix loads;
};

/// Lanczos's method for C H, where H is the misfit's Hessian. Its basis V is orthonormal in Q.
///
/// Each vector is born as a load and turned into a field by C, so Q is never applied: that can be a
/// solve, or ill-conditioned, or absent. SLEPc's and TAO's solvers would need it. Every vector is
/// kept and orthogonalised against, since a Hessian product costs far more than that does.
/// All that changes the basis is collective.
class Lanczos {
 public:
  explicit Lanczos(InverseProblem& problem) : problem_(problem) {}

  /// Makes the next vector from the part of a load that is outside the basis.
  void start_from(DenseMatrix load);

  /// Takes the next vector into the basis, and makes another from its Hessian product.
  void step();

  /// The norm in C of what the next vector was made from. At 0 there is no next vector.
  double coupling() const { return coupling_; }

  PetscInt size() const { return static_cast<PetscInt>(projection_.size()); }

  /// Of V' H V: one entry of the diagonal, and the block of `count` vectors from `first` on.
  double diagonal(PetscInt index) const { return projection_[index][index]; }
  DenseMatrix projection(PetscInt first, PetscInt count) const;

  /// Combinations of the first vectors, with one's coefficients in each column.
  Directions combined(ConstColumns coefficients) const;

  /// Takes out a field's part within the basis.
  void deflate(Columns field) const;

 private:
  ConstColumns fields(PetscInt count) const;
  ConstColumns loads(PetscInt count) const;

  /// Gives the load's coordinates in the basis.
  std::vector<double> make_next(DenseMatrix load);

  InverseProblem& problem_;
  std::vector<double> fields_;
  std::vector<double> loads_;
  std::vector<std::vector<double>> projection_;  ///< Each column down to the diagonal.
  Directions next_;
  double coupling_ = 0;
  bool next_is_a_start_ = true;
};

}  // namespace whittle
