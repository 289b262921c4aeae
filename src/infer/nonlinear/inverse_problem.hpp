// A field is a vector of values. A load is a vector that weighs them, such as a gradient. The
// covariance C takes a load to a field, and the precision Q takes it back.
#pragma once

#include <string>

#include "algebra/dense.hpp"
#include "whittle/optimization.hpp"

namespace whittle {

/// A prior and a user's misfit, whose results are checked, and agreed among the ranks. Its loads
/// are zero where the prior has no variance. All that calls the user or communicates is collective.
class InverseProblem {
 public:
  InverseProblem(const Gaussian& prior, Misfit misfit);

  const Gaussian& prior() const { return prior_; }
  MPI_Comm comm() const;
  PetscInt rows() const { return static_cast<PetscInt>(varies_.size()); }

  /// Both are infinite where the model fails.
  double value(ConstColumns field);
  double value_and_gradient(ConstColumns field, Columns gradient);

  /// At the field of the latest value_and_gradient().
  DenseMatrix hessian_product(ConstColumns direction);

  PetscInt evaluations() const { return evaluations_; }
  PetscInt hessian_products() const { return hessian_products_; }

  /// Calls a user's function with a copy of a field. If it throws on one rank, throws on all.
  void call(ConstColumns field, const std::function<void(Vec)>& function);

  /// A user's field, with the prior's mean where there is no variance.
  DenseMatrix admitted(Vec field, const std::string& name) const;

  double dot(ConstColumns load, ConstColumns field) const;

  /// A new vector with these entries.
  Handle<Vec> to_vector(ConstColumns entries) const;

 private:
  double agreed_value(ConstColumns field, const std::function<double(Vec)>& function);

  /// False if an entry is not finite, on any rank.
  bool take_output(Columns load) const;

  Gaussian prior_;
  Misfit misfit_;
  std::vector<bool> varies_;
  Handle<Vec> input_;
  Handle<Vec> output_;
  PetscInt evaluations_ = 0;
  PetscInt hessian_products_ = 0;
};

/// Throws an InputError unless the misfit has what Newton's method needs.
void require_derivatives(const Misfit& misfit);

}  // namespace whittle
