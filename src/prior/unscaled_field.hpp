#pragma once

#include "algebra/dense.hpp"
#include "prior/problem.hpp"
#include "solve/pencil_solver.hpp"

namespace whittle {

/// The field with covariance L^-p inverse(M) on the whole of a problem's mesh. A prior is this,
/// scaled and with its exterior hidden: both are the work of the Restrictions. All is collective.
class UnscaledField {
 public:
  UnscaledField(const Problem& problem, PencilSolverSettings settings, Timings& timings);

  const Problem& problem() const { return problem_; }
  const Mesh& mesh() const { return problem_.mesh; }
  double exponent() const { return problem_.matern.exponent; }
  PencilSolver& solver() { return *solver_; }

  /// Every row; those with a Dirichlet condition count for nothing.
  const Restriction& free_rows() const { return free_rows_; }
  bool is_free(PetscInt row) const { return free_rows_.factors[row] != 0; }

  /// What the noise at each of this rank's rows is keyed by.
  const std::vector<std::int64_t>& keys() const { return keys_; }

  /// The relative error that rounding causes in any solve.
  double rounding_error() const { return rounding_error_; }

  enum class Operator {
    covariance,
    precision,
    square_root,
    square_root_transpose,
    whitening,
    whitening_transpose,
    mass_root,
    half_covariance,  ///< The square root without its mass_root.
    mass,
  };
  void apply(Operator what, ConstColumns input, const Restriction& in, Columns output,
             const Restriction& out);
  void apply(Operator what, ConstColumns input, Columns output) {
    apply(what, input, free_rows_, output, free_rows_);
  }

  void draw(std::uint64_t seed, std::uint64_t first, Columns output, const Restriction& out);

  /// How many vectors are best given at a time.
  PetscInt batch_size() { return solver_->solving().scatter().batch_size(); }

 private:
  void apply_to_block(Operator what, Powers& powers, Block& block) const;
  void require_well_conditioned(const Pencil& pencil);

  const Problem& problem_;
  std::optional<PencilSolver> solver_;
  Restriction free_rows_;
  std::vector<std::int64_t> keys_;
  std::optional<std::vector<std::int64_t>> block_keys_;
  double rounding_error_ = 0;
};

}  // namespace whittle
