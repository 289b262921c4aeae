#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "solve/cholesky/inverse_entries.hpp"
#include "solve/cost.hpp"
#include "solve/powers.hpp"

namespace whittle {

struct PencilSolverSettings {
  std::string prefix;
  int dimension = 3;
  std::optional<bool> direct;    ///< Chosen by cost if it is not given.
  std::optional<double> bytes;   ///< For each rank; what the machine has free if it is not given.
  double expected_products = 0;  ///< With the power below.
  double power = 1;
  FractionalSettings fractional;
};

/// The ways to work with one distributed pencil, each set up when it is first used. Collective.
class PencilSolver {
 public:
  PencilSolver(std::shared_ptr<Pencil> pencil, PencilSolverSettings settings);

  /// Adds to the work by which the route will be chosen.
  void expect(double products) { settings_.expected_products += products; }

  /// By the chosen route.
  Powers& solving();

  /// For work that needs no solves, and so no choice.
  Powers& multiplying();

  /// Whether a selected inversion fits in memory.
  bool inversion_fits();
  double inversion_bytes() const;
  InverseEntries read_inverse_power(double power, std::size_t count, const InverseReader& read,
                                    double tolerance = 0);

  const Pencil& pencil() const { return *pencil_; }
  Mat stiffness() const { return pencil_->stiffness(); }
  Mat mass() const { return pencil_->mass(); }
  const PencilSolverSettings& settings() const { return settings_; }
  double bytes() const { return bytes_; }
  bool has_given_bytes() const { return settings_.bytes.has_value(); }

  /// Whether solving() has been called, and so `settings().direct` is settled.
  bool has_solved() const { return solving_ != nullptr; }

  /// How many shifted systems stand for the fractional part of a power.
  std::int64_t shift_count(double power) const;

 private:
  Workload workload() const;
  bool fits(const Workload& work);
  const std::shared_ptr<const Cholesky>& analysis();

  MPI_Comm comm_;
  std::shared_ptr<Pencil> pencil_;
  PencilSolverSettings settings_;
  double bytes_;
  std::shared_ptr<Pencil> whole_;
  std::shared_ptr<const Cholesky> analysis_;
  std::unique_ptr<Powers> solving_;
  std::unique_ptr<Powers> multiplying_;
};

}  // namespace whittle
