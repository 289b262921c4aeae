#include "solve/pencil.hpp"

#include <cmath>

#include "petsc/communication.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

constexpr double root_tolerance = 1e-10;
// The precision multiplies by K afterwards, which magnifies any error here.
constexpr double inverse_tolerance = 1e-12;

std::vector<double> roots_of(std::vector<double> values) {
  for (double& value : values) value = std::sqrt(value);
  return values;
}

std::vector<double> inverses_of(std::vector<double> values) {
  for (double& value : values) value = 1 / value;
  return values;
}

/// So that rounding errors cannot make a bound depend on the ranks or the units.
double rounded_up(double bound) {
  return std::pow(1.1, std::ceil(std::log(bound) / std::log(1.1)));
}

}  // namespace

Pencil::Pencil(Mat stiffness, Mat mass, const Interval& spectrum, bool is_nodal)
    : stiffness_(stiffness),
      mass_(mass),
      spectrum_(spectrum),
      is_nodal_(is_nodal),
      root_diagonal_(roots_of(diagonal_of(mass))),
      inverse_root_diagonal_(inverses_of(root_diagonal_)),
      largest_eigenvalue_(rounded_up(gershgorin_bound())) {}

Pencil Pencil::replicated() const {
  const Handle<Mat> whole_stiffness = replicate(stiffness());
  return {whole_stiffness, replicate(mass()), spectrum_, is_nodal_};
}

double Pencil::gershgorin_bound() const {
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
  return reduce(comm_of(stiffness()), largest, MPI_MAX) / spectrum_.low;
}

double Pencil::typical_largest_eigenvalue() const {
  double stiffness_trace = 0;
  double mass_trace = 0;
  check(MatGetTrace(stiffness(), &stiffness_trace));
  check(MatGetTrace(mass(), &mass_trace));
  return stiffness_trace / mass_trace;
}

const FactoredPolynomial& Pencil::approximation(double power, double tolerance) {
  tolerance = std::max(tolerance, power == -1 ? inverse_tolerance : root_tolerance);
  FactoredPolynomial& result = approximations_[{power, tolerance}];
  if (result.factors.empty()) {
    result = chebyshev_approximation([power](double x) { return std::pow(x, power); }, spectrum_,
                                     tolerance);
  }
  return result;
}

int Pencil::root_degree() {
  return 2 * static_cast<int>(approximation(0.5).factors.size());
}

void Pencil::apply_power(double power, Scaling before, Scaling after, Block& block,
                         double tolerance) {
  if (!polynomial_) polynomial_ = make_polynomial(mass(), inverse_root_diagonal_, spectrum_);
  polynomial_->apply(approximation(power, tolerance), before, after, block);
}

void Pencil::apply_stiffness(Block& block) {
  stiffness_.multiply(block, product_);
  std::swap(block, product_);
}

void Pencil::apply_mass(Block& block) {
  mass_.multiply(block, product_);
  std::swap(block, product_);
}

void Pencil::apply_mass_inverse(Block& block) {
  apply_power(-1, &inverse_root_diagonal_, &inverse_root_diagonal_, block);
}

void Pencil::apply_root(Block& block, double tolerance) {
  apply_power(0.5, nullptr, &root_diagonal_, block, tolerance);
}

void Pencil::apply_root_transpose(Block& block) {
  apply_power(0.5, &root_diagonal_, nullptr, block);
}

void Pencil::apply_root_inverse(Block& block) {
  apply_power(-0.5, &inverse_root_diagonal_, nullptr, block);
}

void Pencil::apply_root_inverse_transpose(Block& block) {
  apply_power(-0.5, nullptr, &inverse_root_diagonal_, block);
}

}  // namespace whittle
