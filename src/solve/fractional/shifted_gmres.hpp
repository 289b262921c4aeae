#pragma once

#include <vector>

#include "solve/shifted_solvers.hpp"

namespace whittle {

/// Multipreconditioned GMRES for shifted systems (MPGMRES-Sh; Bakhos, Kitanidis, Ladenheim, Saibaba
/// and Szyld, 2017): one search space, made with a few shifts, serves all of them.
class ShiftedGmres {
 public:
  ShiftedGmres(Pencil& pencil, ShiftedSolvers& solvers, std::vector<double> preconditioner_shifts,
               double tolerance);

  /// Collective on the pencil. Replaces each vector d by the sum of weight * inverse(K + shift M)
  /// d, each system solved to the tolerance in its relative residual.
  void apply(const PartialFractions& fractions, Block& block);

  int most_iterations() const { return most_iterations_; }

 private:
  /// M Z_j = V h, where Z_j = inverse(K + shift M) V_source.
  struct Step {
    std::vector<double> h;
    double shift;
    std::size_t source;
  };

  void apply_to_vector(const PartialFractions& fractions, std::vector<double>& vector);
  void extend(std::size_t source, double shift);
  double least_squares(double shift, std::vector<double>& solution) const;

  Pencil& pencil_;
  ShiftedSolvers& solvers_;
  std::vector<double> shifts_;
  double tolerance_;
  int most_iterations_ = 0;
  std::vector<Step> steps_;
  std::vector<double> basis_;
  std::vector<double> directions_;
  Block work_;
};

}  // namespace whittle
