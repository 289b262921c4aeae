#include "solve/pencil.hpp"

#include <cmath>

#include "petsc/communication.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

constexpr double root_tolerance = 1e-10;
// The precision multiplies by K afterwards, which magnifies any error here.
constexpr double inverse_tolerance = 1e-12;

std::vector<double> diagonal_to_power(Mat matrix, double power) {
  std::vector<double> diagonal = diagonal_of(matrix);
  for (double& entry : diagonal) entry = std::pow(entry, power);
  return diagonal;
}

Handle<Mat> centred(Mat mass, const std::vector<double>& scaling, const Interval& spectrum) {
  const Handle<Vec> factors = make_input_vector(mass);
  set_values(factors, scaling);
  Handle<Mat> result;
  check(MatDuplicate(mass, MAT_COPY_VALUES, result.put()));
  check(MatDiagonalScale(result, factors, factors));
  check(MatShift(result, -(spectrum.high + spectrum.low) / 2));
  check(MatScale(result, 2 / (spectrum.high - spectrum.low)));
  return result;
}

std::vector<double> power_series(double power, const Interval& spectrum, double tolerance) {
  return chebyshev_series([power](double x) { return std::pow(x, power); }, spectrum, tolerance);
}

}  // namespace

Pencil::Pencil(Mat stiffness, Mat mass, const Interval& spectrum)
    : stiffness_(stiffness),
      mass_(mass),
      spectrum_(spectrum),
      root_diagonal_(diagonal_to_power(mass, 0.5)),
      inverse_root_diagonal_(diagonal_to_power(mass, -0.5)),
      centred_(centred(mass, inverse_root_diagonal_, spectrum)),
      root_series_(power_series(0.5, spectrum, root_tolerance)),
      inverse_root_series_(power_series(-0.5, spectrum, root_tolerance)),
      inverse_series_(power_series(-1, spectrum, inverse_tolerance)) {}

Pencil Pencil::replicated() const {
  const Handle<Mat> whole_stiffness = replicate(stiffness());
  return {whole_stiffness, replicate(mass()), spectrum_};
}

double Pencil::largest_eigenvalue() const {
  PetscInt first = 0;
  check(MatGetOwnershipRange(stiffness(), &first, nullptr));
  double largest = 0;
  for (PetscInt row = 0; row < count_of(root_diagonal_); ++row) {
    PetscInt count = 0;
    const double* values = nullptr;
    check(MatGetRow(stiffness(), first + row, &count, nullptr, &values));
    double sum = 0;
    for (PetscInt i = 0; i < count; ++i) sum += std::abs(values[i]);
    check(MatRestoreRow(stiffness(), first + row, &count, nullptr, &values));
    largest = std::max(largest, sum / (root_diagonal_[row] * root_diagonal_[row]));
  }
  // Rounded up, so that rounding errors cannot make it depend on the ranks or the units.
  const double bound = reduce(comm_of(stiffness()), largest, MPI_MAX) / spectrum_.low;
  return std::pow(1.1, std::ceil(std::log(bound) / std::log(1.1)));
}

double Pencil::typical_largest_eigenvalue() const {
  double stiffness_trace = 0;
  double mass_trace = 0;
  check(MatGetTrace(stiffness(), &stiffness_trace));
  check(MatGetTrace(mass(), &mass_trace));
  return stiffness_trace / mass_trace;
}

// Clenshaw's recurrence.
void Pencil::apply_series(const std::vector<double>& series, Block& block) {
  newer_.assign(series.back(), block);
  older_.reshape_like(block);
  older_.fill(0);
  for (std::size_t k = series.size() - 1; k-- > 0;) {
    centred_.recur(k > 0 ? 2 : 1, newer_, series[k], block, older_);
    std::swap(newer_, older_);
  }
  std::swap(block, newer_);
}

void Pencil::apply_stiffness(Block& block) {
  stiffness_.multiply(block, newer_);
  std::swap(block, newer_);
}

void Pencil::apply_mass(Block& block) {
  mass_.multiply(block, newer_);
  std::swap(block, newer_);
}

void Pencil::apply_mass_inverse(Block& block) {
  block.scale_rows(inverse_root_diagonal_);
  apply_series(inverse_series_, block);
  block.scale_rows(inverse_root_diagonal_);
}

void Pencil::apply_root(Block& block) {
  apply_series(root_series_, block);
  block.scale_rows(root_diagonal_);
}

void Pencil::apply_root_transpose(Block& block) {
  block.scale_rows(root_diagonal_);
  apply_series(root_series_, block);
}

void Pencil::apply_root_inverse(Block& block) {
  block.scale_rows(inverse_root_diagonal_);
  apply_series(inverse_root_series_, block);
}

void Pencil::apply_root_inverse_transpose(Block& block) {
  apply_series(inverse_root_series_, block);
  block.scale_rows(inverse_root_diagonal_);
}

}  // namespace whittle
