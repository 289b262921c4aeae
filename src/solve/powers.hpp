#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "solve/block_scatter.hpp"
#include "solve/fractional/shifted_gmres.hpp"
#include "solve/fractional/sinc.hpp"

namespace whittle {

struct FractionalSettings {
  double tolerance = 1e-8;
  std::optional<SincRule> sinc;  ///< In place of the rational approximation.
};

/// Real powers of L = inverse(M) K on Blocks, by one solver route. The operators are symmetric.
class Powers {
 public:
  /// Collective. Where the solver has an analysis, the pencil must be whole on each rank, and
  /// `local_rows` is the caller's share of it.
  Powers(MPI_Comm comm, PetscInt local_rows, std::shared_ptr<Pencil> pencil,
         const SolverSettings& solver, const FractionalSettings& fractional);
  Powers(const Powers&) = delete;
  Powers& operator=(const Powers&) = delete;
  ~Powers() = default;

  BlockScatter& scatter() { return scatter_; }
  Pencil& pencil() { return *pencil_; }

  /// Relative errors that an estimate can bear.
  struct Tolerances {
    double solves;
    double fractions;
    double root;
  };

  /// While it lives, the operators are only that accurate, and so are faster.
  class Roughly {
   public:
    Roughly(Powers& powers, const Tolerances& tolerances);
    Roughly(const Roughly&) = delete;
    Roughly& operator=(const Roughly&) = delete;
    ~Roughly();

   private:
    Powers& powers_;
  };

  /// The pencil's root of M.
  void apply_root(Block& block);

  /// L^-power inverse(M), for a positive power.
  void apply_inverse(double power, Block& block);

  /// M L^power, for a positive power. A whole power needs no solves.
  void apply(double power, Block& block);

  /// That of K.
  KSP ksp() { return solvers_.solver_for(0).ksp(); }

  /// Collective. The right-hand sides solved so far, on all ranks together.
  std::int64_t solves() const;

  /// On this rank.
  PetscInt most_iterations() const { return solvers_.most_iterations(); }
  std::int64_t most_shifts() const { return most_shifts_; }
  int most_gmres_iterations() const { return gmres_ ? gmres_->most_iterations() : 0; }

 private:
  void apply_fraction(double fraction, Block& block);

  MPI_Comm comm_;
  bool replicated_;
  std::shared_ptr<Pencil> pencil_;
  BlockScatter scatter_;
  ShiftedSolvers solvers_;
  FractionalSettings fractional_;
  Interval spectrum_;
  std::optional<ShiftedGmres> gmres_;
  std::optional<Tolerances> rough_;
  std::map<std::pair<double, double>, PartialFractions> approximations_;  ///< By power and error.
  std::int64_t most_shifts_ = 0;
  Block sum_;
  Block term_;
};

}  // namespace whittle
