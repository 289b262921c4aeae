#include "solve/spectrum.hpp"

#include <petscksp.h>

#include <cmath>

#include "petsc/objects.hpp"

namespace whittle {
namespace {

struct RitzValues {
  Interval range;
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
};

RitzValues run_cg(Mat matrix, Mat preconditioner, PCType type, const std::vector<double>& right,
                  PetscInt most_iterations) {
  Handle<KSP> cg;
  PC pc = nullptr;
  check(KSPCreate(comm_of(matrix), cg.put()));
  check(KSPSetOperators(cg, matrix, preconditioner));
  check(KSPSetType(cg, KSPCG));
  check(KSPSetNormType(cg, KSP_NORM_NATURAL));
  check(KSPSetTolerances(cg, 1e-12, 1e-300, 1e100, most_iterations));
  check(KSPSetComputeSingularValues(cg, PETSC_TRUE));
  check(KSPGetPC(cg, &pc));
  check(PCSetType(pc, type));
  const Handle<Vec> load = make_input_vector(matrix);
  set_values(load, right);
  check(KSPSolve(cg, load, duplicate(load)));
  RitzValues found;
  check(KSPGetConvergedReason(cg, &found.reason));
  if (found.reason > 0 || found.reason == KSP_DIVERGED_ITS)
    check(KSPComputeExtremeSingularValues(cg, &found.range.high, &found.range.low));
  return found;
}

}  // namespace

// CG cannot converge from a random vector while an eigenvalue lies far outside its Ritz values.
std::optional<Interval> scaled_spectrum(Mat matrix, const std::vector<double>& noise) {
  constexpr PetscInt most_iterations = 400;
  std::vector<double> right = diagonal_of(matrix);
  for (std::size_t row = 0; row < right.size(); ++row)
    right[row] = std::sqrt(right[row]) * noise[row];
  const auto [range, reason] = run_cg(matrix, matrix, PCJACOBI, right, most_iterations);
  if (reason <= 0 || !(range.low > 0)) return std::nullopt;
  // Widened onto a fixed grid, so that rounding cannot make the bounds depend on the ranks.
  constexpr double step = 1.03;
  const auto place = [](double value) { return std::log(value) / std::log(step) + 0.37; };
  return Interval{std::pow(step, std::floor(place(range.low)) - 2),
                  std::pow(step, std::ceil(place(range.high)) + 1)};
}

Interval spectrum_of_product(Mat first, Mat second, const std::vector<double>& noise) {
  constexpr PetscInt steps = 40;
  const auto [range, reason] = run_cg(first, second, PCMAT, noise, steps);
  if (reason > 0 || reason == KSP_DIVERGED_ITS) return range;
  throw Error(std::string("the Lanczos process failed (") + KSPConvergedReasons[reason] + ")");
}

}  // namespace whittle
