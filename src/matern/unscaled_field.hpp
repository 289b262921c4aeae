#pragma once

#include <cstdint>

#include "algebra/dense.hpp"
#include "matern/discretisation.hpp"
#include "solve/pencil_solver.hpp"

namespace whittle {

/// Collective. Computes the mass's spectrum first, if the discretisation lacks it.
std::shared_ptr<Pencil> pencil_of(CheckedDiscretisation& discretisation);

/// The unknowns, with covariance L^-p inverse(M), and the values that are read from them. A prior
/// is those values, scaled. All is collective.
class UnscaledField {
 public:
  UnscaledField(CheckedDiscretisation discretisation, Readout readout, double exponent,
                PencilSolverSettings settings);

  MPI_Comm comm() const { return comm_; }
  const CheckedDiscretisation& discretisation() const { return discretisation_; }
  double exponent() const { return exponent_; }
  PencilSolver& solver() { return solver_; }

  /// How many unknowns this rank has, and what the noise at each is keyed by.
  PetscInt rows() const { return static_cast<PetscInt>(keys().size()); }
  const std::vector<std::int64_t>& keys() const { return discretisation_.keys; }

  /// Every unknown; those that are fixed count for nothing.
  const Restriction& free_rows() const { return free_rows_; }
  bool is_free(PetscInt row) const { return !discretisation_.fixed[row]; }

  const Readout& readout() const { return readout_; }

  /// P, from the unknowns to the values, with no weight on a fixed unknown.
  Mat readout_matrix();

  /// Whether one of this rank's values depends on any unknown that is free.
  bool varies(PetscInt value) const { return varies_[value]; }

  /// The values' mass matrix.
  Mat value_mass();

  /// The relative error that rounding causes in any solve.
  double rounding_error() const { return rounding_error_; }

  enum class Operator {
    covariance,
    precision,
    square_root,
    square_root_transpose,
    whitening,
    whitening_transpose,
    mass_root_transpose,
    half_covariance,  ///< The square root without the root of M.
    mass,
  };
  void apply(Operator what, ConstColumns input, const Restriction& in, Columns output,
             const Restriction& out);
  void apply(Operator what, ConstColumns input, Columns output) {
    apply(what, input, free_rows_, output, free_rows_);
  }

  void draw(std::uint64_t seed, std::uint64_t first, Columns output, const Restriction& out);

  /// How many vectors are best given at a time.
  PetscInt batch_size() { return solver_.solving().scatter().batch_size(); }

 private:
  void apply_to_block(Operator what, Powers& powers, Block& block) const;
  void require_well_conditioned();
  void find_varying_values();

  CheckedDiscretisation discretisation_;
  Readout readout_;
  double exponent_;
  MPI_Comm comm_;
  PencilSolver solver_;
  Restriction free_rows_;
  std::vector<bool> varies_;
  Handle<Mat> readout_matrix_;
  Handle<Mat> value_mass_;
  std::optional<std::vector<std::int64_t>> block_keys_;
  double rounding_error_ = 0;
};

}  // namespace whittle
