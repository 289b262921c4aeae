#pragma once

#include <memory>
#include <vector>

#include "petsc/shell.hpp"

namespace whittle {

/// A matrix that is known by its products, after any scalings, shifts and additions:
/// diag(d) + sum of diag(left_k) A_k diag(right_k). Vectors hold this rank's entries. The products
/// and the diagonal are collective, and nothing else is.
class OperatorSum {
 public:
  explicit OperatorSum(ShellDefinition definition);

  void multiply(bool transposed, ConstColumns input, Columns output) const;

  bool has_diagonal() const;
  void get_diagonal(Columns diagonal) const;

  void set_to_zero();
  void scale(double factor);
  void scale_rows(const std::vector<double>& factors);
  void scale_columns(const std::vector<double>& factors);
  void add_to_diagonal(const std::vector<double>& values);
  void add(double factor, OperatorSum other);

 private:
  /// The entries of a diagonal matrix. If there are none, it is the identity.
  using Scaling = std::vector<double>;

  struct Term {
    std::shared_ptr<const ShellDefinition> matrix;
    Scaling left;
    Scaling right;

    void multiply(bool transposed, ConstColumns input, Columns output) const;
  };

  PetscInt local_rows_;
  std::vector<Term> terms_;
  std::vector<double> diagonal_;  ///< Empty for zero.
};

}  // namespace whittle
