#include "solve/powers.hpp"

#include "solve/fractional/rational.hpp"

namespace whittle {

Powers::Powers(MPI_Comm comm, PetscInt local_rows, std::shared_ptr<Pencil> pencil,
               const SolverSettings& solver, const FractionalSettings& fractional)
    : comm_(comm),
      replicated_(solver.analysis != nullptr),
      pencil_(std::move(pencil)),
      scatter_(comm, local_rows,
               replicated_ ? BlockScatter::Sharing::vectors : BlockScatter::Sharing::rows,
               block_width_for(*pencil_, solver)),
      solvers_(*pencil_, solver),
      fractional_(fractional),
      spectrum_{1, pencil_->largest_eigenvalue()} {
  if (!fractional.sinc) return;
  gmres_.emplace(*pencil_, solvers_, fractional.sinc->preconditioner_shifts(),
                 fractional.tolerance);
}

Powers::Roughly::Roughly(Powers& powers, const Tolerances& tolerances) : powers_(powers) {
  powers.rough_ = tolerances;
  // GMRES builds on its preconditioners' being exact.
  if (!powers.gmres_) powers.solvers_.loosen(tolerances.solves);
}

Powers::Roughly::~Roughly() {
  powers_.rough_.reset();
  powers_.solvers_.loosen(0);
  if (!powers_.gmres_) powers_.solvers_.keep_unshifted_only();
}

void Powers::apply_root(Block& block) {
  pencil_->apply_root(block, rough_ ? rough_->root : 0);
}

// L^-fraction inverse(M).
void Powers::apply_fraction(double fraction, Block& block) {
  const double tolerance = std::max(fractional_.tolerance, rough_ ? rough_->fractions : 0);
  PartialFractions& fractions = approximations_[{fraction, tolerance}];
  if (fractions.empty()) {
    fractions = gmres_ ? fractional_.sinc->fractions(fraction)
                       : rational_power(fraction, spectrum_, tolerance);
    const std::int64_t count = gmres_ ? fractional_.sinc->shift_count(fraction)
                                      : static_cast<std::int64_t>(fractions.size());
    most_shifts_ = std::max(most_shifts_, count);
  }
  if (gmres_) return gmres_->apply(fractions, block);

  std::vector<double> shifts;
  for (const Fraction& term : fractions) shifts.push_back(term.shift);
  solvers_.make_room_for(shifts);
  for (const auto& [shift, weight] : fractions) {
    const bool first = shift == shifts.front();
    Block& target = first ? sum_ : term_;
    target.assign(weight, block);
    solvers_.solve(shift, target);
    if (!first) sum_.add(1, term_);
  }
  std::swap(block, sum_);
}

void Powers::apply_inverse(double power, Block& block) {
  const auto [whole, fraction] = SplitPower(power);
  if (fraction > 0) apply_fraction(fraction, block);
  for (int i = 0; i < whole; ++i) {
    if (i > 0 || fraction > 0) pencil_->apply_mass(block);
    solvers_.solve(0, block);
  }
  if (whole == 0 && fraction == 0) pencil_->apply_mass_inverse(block);
}

void Powers::apply(double power, Block& block) {
  const auto [whole, fraction] = SplitPower(power);
  for (int i = 0; i < whole; ++i) {
    if (i > 0) pencil_->apply_mass_inverse(block);
    pencil_->apply_stiffness(block);
  }
  if (whole == 0) pencil_->apply_mass(block);
  if (fraction == 0) return;
  // The solves come after the products with K, which would magnify their errors.
  apply_fraction(1 - fraction, block);
  pencil_->apply_stiffness(block);
}

std::int64_t Powers::solves() const {
  return replicated_ ? reduce(comm_, solvers_.solves(), MPI_SUM) : solvers_.solves();
}

}  // namespace whittle
