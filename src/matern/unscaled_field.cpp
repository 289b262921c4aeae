#include "matern/unscaled_field.hpp"

#include "algebra/products.hpp"
#include "matern/noise.hpp"
#include "petsc/objects.hpp"
#include "petsc/ownership.hpp"
#include "solve/spectrum.hpp"
#include "support/text.hpp"

namespace whittle {

std::shared_ptr<Pencil> pencil_of(CheckedDiscretisation& discretisation) {
  // The degree of the mass's polynomials grows as the root of this.
  constexpr double worst_condition = 400;
  if (!discretisation.mass_spectrum) {
    std::vector<double> noise(discretisation.keys.size());
    fill_with_noise(probing_seed, 0, discretisation.keys, as_column(noise));
    const std::optional<Interval> found = scaled_spectrum(discretisation.mass, noise);
    if (!found)
      throw InputError("the mass matrix is not positive definite, or is very ill-conditioned");
    discretisation.mass_spectrum = {found->low, found->high};
  }
  const auto [low, high] = *discretisation.mass_spectrum;
  if (high > worst_condition * low) {
    throw InputError("the mass matrix, scaled to a unit diagonal, has the condition number " +
                     to_text(high / low, 3) + ", and the most that can be used is " +
                     to_text(worst_condition) + "; use a better basis, or a lumped mass");
  }
  return std::make_shared<Pencil>(discretisation.stiffness, discretisation.mass,
                                  Interval{low, high}, discretisation.is_nodal);
}

UnscaledField::UnscaledField(CheckedDiscretisation discretisation, Readout readout, double exponent,
                             PencilSolverSettings settings)
    : discretisation_(std::move(discretisation)),
      readout_(std::move(readout)),
      exponent_(exponent),
      comm_(comm_of(discretisation_.mass)),
      solver_(pencil_of(discretisation_), std::move(settings)),
      free_rows_(Restriction::identity(rows())) {
  for (PetscInt row = 0; row < rows(); ++row) free_rows_.factors[row] = is_free(row) ? 1 : 0;
  require_well_conditioned();
  find_varying_values();
}

void UnscaledField::find_varying_values() {
  for (const PetscInt row : readout_.rows) varies_.push_back(is_free(row));
  if (!readout_.interpolates()) return;
  const Handle<Vec> mask = make_input_vector(readout_.interpolation);
  set_values(mask, free_rows_.factors);
  check(MatDiagonalScale(readout_.interpolation, nullptr, mask));
  const DenseMatrix weights = applied(readout_.interpolation, as_column(free_rows_.factors));
  for (const double weight : weights.entries()) varies_.push_back(weight > 0);
}

Mat UnscaledField::readout_matrix() {
  if (readout_.interpolates()) return readout_.interpolation;
  if (readout_matrix_.get() != nullptr) return readout_matrix_;
  const std::vector<PetscInt> values = global_indices(comm_, readout_.size());
  const PetscInt first_unknown = sum_before(comm_, rows());
  MatrixEntries entries;
  for (PetscInt value = 0; value < readout_.size(); ++value) {
    if (varies(value)) entries.add(values[value], first_unknown + readout_.rows[value], 1);
  }
  readout_matrix_ =
      make_sparse(comm_, PETSC_DETERMINE, rows(), std::move(entries), readout_.size());
  return readout_matrix_;
}

Mat UnscaledField::value_mass() {
  if (!readout_.mass) return solver_.mass();
  if (value_mass_.get() == nullptr) value_mass_ = readout_.mass();
  return value_mass_;
}

void UnscaledField::require_well_conditioned() {
  rounding_error_ = std::numeric_limits<double>::epsilon() / 2 *
                    solver_.pencil().typical_largest_eigenvalue() /
                    discretisation_.least_eigenvalue;
  if (!(rounding_error_ < 1e-2)) {
    throw InputError(
        "the range is so long beside the cells that the operator is singular in double "
        "precision; shorten it, or use the default boundary");
  }
  if (rounding_error_ > 1e-5) {
    warn(comm_, "the range is so long beside the cells that rounding errors may reach " +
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
      powers.apply_root(block);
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
    case Operator::mass_root_transpose:
      return pencil.apply_root_transpose(block);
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
  Powers& powers = only_multiplies ? solver_.multiplying() : solver_.solving();
  powers.scatter().transform(
      input, in, [&](Block& block, PetscInt /*first*/) { apply_to_block(what, powers, block); },
      out, output);
}

void UnscaledField::draw(std::uint64_t seed, std::uint64_t first, Columns output,
                         const Restriction& out) {
  Powers& powers = solver_.solving();
  if (!block_keys_) block_keys_ = powers.scatter().for_block_rows(keys());
  const auto work = [&](Block& block, PetscInt offset) {
    fill_with_noise(seed, first + offset, *block_keys_, block);
    apply_to_block(Operator::square_root, powers, block);
  };
  powers.scatter().generate(work, out, output);
}

}  // namespace whittle
