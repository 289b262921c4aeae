#pragma once

#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "solve/cholesky/signed_factor.hpp"
#include "solve/fractional/linearisation.hpp"

namespace whittle {

/// A factor with the pattern that it was analysed for, which nearby problems can share.
struct AnalysedFactor {
  static constexpr double padding = 0.3;  ///< Each column stands for several, so little pays.

  explicit AnalysedFactor(SymmetricPattern whole)
      : pattern(std::move(whole)),
        factor(std::make_shared<Supernodes>(pattern, Ordering::nested_dissection, padding)) {}

  SymmetricPattern pattern;  ///< With both triangles.
  SignedFactor factor;
};

/// Factors of Q + W on one rank. Q is the precision M L^p, through its Linearisation, and W is
/// sparse and positive semidefinite. Sparse matrices are given by their values on pattern().
class UpdatedPower {
 public:
  /// The two sequential matrices share a pattern. W may have entries there, and at `pairs`. A spare
  /// factor saves the analysis, if it has the same pattern.
  UpdatedPower(Mat stiffness, Mat mass, Linearisation form,
               std::vector<std::pair<PetscInt, PetscInt>> pairs,
               std::unique_ptr<AnalysedFactor> spare);

  /// For a successor. This is of no use afterwards.
  std::unique_ptr<AnalysedFactor> release_factor() { return std::move(analysed_); }

  const SymmetricPattern& pattern() const { return analysed_->pattern; }
  double bytes() const {
    return factor().bytes(form_.size()) + factor().workspace_bytes(form_.size());
  }

  /// Gives the relative error that rounding causes in a smooth solution: infinite if it fails.
  double factorise(std::vector<double> update);

  /// Of Q + W, less that of Q.
  double log_determinant() const { return log_determinant_; }

  /// In place. With `energies`, it also gives X' Q X for the solutions X.
  void solve(Columns vectors, DenseMatrix* energies = nullptr);

  /// The inverse of Q + W on the pattern.
  const std::vector<double>& inverse();

 private:
  SignedFactor& factor() const { return analysed_->factor; }

  void assemble(const DenseMatrix& of_stiffness, const DenseMatrix& of_mass,
                std::vector<double> signs, bool with_update);
  bool factorise_whole();
  double log_determinant_without_update();

  /// Of vectors in rows, with a column for each variable of each node.
  DenseMatrix product(const DenseMatrix& vectors, bool with_update) const;

  Linearisation form_;
  std::unique_ptr<AnalysedFactor> analysed_;
  std::vector<double> stiffness_;
  std::vector<double> mass_;
  std::vector<double> update_;
  std::optional<double> own_log_determinant_;
  double log_determinant_ = 0;
  double rounding_error_ = 0;
  bool holds_factor_ = false;  ///< Inverting uses it up.
  std::vector<double> inverse_;
};

}  // namespace whittle
