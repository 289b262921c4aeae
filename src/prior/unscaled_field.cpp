#include "prior/unscaled_field.hpp"

#include "matern/noise.hpp"
#include "petsc/objects.hpp"
#include "support/text.hpp"

namespace whittle {

UnscaledField::UnscaledField(const Problem& problem, PencilSolverSettings settings,
                             Timings& timings)
    : problem_(problem) {
  const Phase phase(timings, "assembly");
  const Matern& matern = problem.matern;
  const Matrices matrices =
      assemble(mesh(), matern.coefficients, problem.boundary,
               1 / (matern.least_kappa * matern.least_kappa), settings.prefix);
  for (PetscInt row = 0; row < mesh().owned_count(); ++row) {
    free_rows_.rows.push_back(row);
    free_rows_.factors.push_back(matrices.fixed[row] ? 0 : 1);
    keys_.push_back(mesh().names[row].order);
  }
  const auto [low, high] = scaled_mass_spectrum(mesh());
  auto pencil = std::make_shared<Pencil>(matrices.stiffness, matrices.mass, Interval{low, high});
  require_well_conditioned(*pencil);
  solver_.emplace(std::move(pencil), std::move(settings), timings);
}

// The least eigenvalue is near the constant function's Rayleigh quotient, which is computed from
// the boundary because in K it is what rounding destroys.
void UnscaledField::require_well_conditioned(const Pencil& pencil) {
  const RobinBoundary& boundary = problem_.boundary;
  const double diagonal = mesh().box().diagonal();
  double leakage = 0;
  for (std::size_t facet = 0; facet < boundary.facets.size(); ++facet) {
    leakage += std::min(boundary.beta[facet], 4 / diagonal) *
               mesh().simplex(boundary.facets[facet].corners).measure();
  }
  double trace = 0;
  check(MatGetTrace(pencil.mass(), &trace));
  const double measure = trace * scaled_mass_spectrum(mesh()).second;
  const double least = 1 + reduce(mesh().comm(), leakage, MPI_SUM) /
                               (measure * std::pow(problem_.matern.least_kappa, 2));
  rounding_error_ =
      std::numeric_limits<double>::epsilon() / 2 * pencil.typical_largest_eigenvalue() / least;
  if (!(rounding_error_ < 1e-2)) {
    throw InputError(
        "the range is so long beside the cells that the operator is singular in double "
        "precision; shorten it, or use the optimal boundary");
  }
  if (rounding_error_ > 1e-5) {
    warn(mesh().comm(), "the range is so long beside the cells that rounding errors may reach " +
                            to_text(rounding_error_, 1) + " of the result");
  }
}

void UnscaledField::apply_to_block(Operator what, Powers& powers, Block& block) const {
  Pencil& pencil = powers.pencil();
  const double half = exponent() / 2;
  switch (what) {
    case Operator::covariance:
      return powers.apply_inverse(exponent(), block);
    case Operator::precision:
      return powers.apply(exponent(), block);
    case Operator::square_root:
      pencil.apply_root(block);
      return powers.apply_inverse(half, block);
    case Operator::square_root_transpose:
      powers.apply_inverse(half, block);
      return pencil.apply_root_transpose(block);
    case Operator::whitening:
      powers.apply(half, block);
      return pencil.apply_root_inverse(block);
    case Operator::whitening_transpose:
      pencil.apply_root_inverse_transpose(block);
      return powers.apply(half, block);
    case Operator::mass_root:
      return pencil.apply_root(block);
    case Operator::half_covariance:
      return powers.apply_inverse(half, block);
    case Operator::mass:
      return pencil.apply_mass(block);
  }
}

void UnscaledField::apply(Operator what, ConstColumns input, const Restriction& in, Columns output,
                          const Restriction& out) {
  const bool whitens = what == Operator::whitening || what == Operator::whitening_transpose;
  const bool only_multiplies =
      (what == Operator::precision && SplitPower(exponent()).fraction == 0) ||
      (whitens && SplitPower(exponent() / 2).fraction == 0) || what == Operator::mass;
  Powers& powers = only_multiplies ? solver_->multiplying() : solver_->solving();
  powers.scatter().transform(
      input, in, [&](Block& block, PetscInt /*first*/) { apply_to_block(what, powers, block); },
      out, output);
}

void UnscaledField::draw(std::uint64_t seed, std::uint64_t first, Columns output,
                         const Restriction& out) {
  Powers& powers = solver_->solving();
  if (!block_keys_) block_keys_ = powers.scatter().for_block_rows(keys_);
  const auto work = [&](Block& block, PetscInt offset) {
    fill_with_noise(seed, first + offset, *block_keys_, block);
    apply_to_block(Operator::square_root, powers, block);
  };
  powers.scatter().generate(work, out, output);
}

}  // namespace whittle
