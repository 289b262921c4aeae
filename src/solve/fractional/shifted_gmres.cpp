#include "solve/fractional/shifted_gmres.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "algebra/basis.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

constexpr int iteration_limit = 100;

struct Rotation {
  std::size_t upper;
  std::size_t lower;
  double cosine;
  double sine;

  void operator()(std::vector<double>& column) const {
    const double top = cosine * column[upper] + sine * column[lower];
    column[lower] = cosine * column[lower] - sine * column[upper];
    column[upper] = top;
  }
};

}  // namespace

ShiftedGmres::ShiftedGmres(Pencil& pencil, ShiftedSolvers& solvers,
                           std::vector<double> preconditioner_shifts, double tolerance)
    : pencil_(pencil),
      solvers_(solvers),
      shifts_(std::move(preconditioner_shifts)),
      tolerance_(tolerance) {}

void ShiftedGmres::apply(const PartialFractions& fractions, Block& block) {
  std::vector<double> vector(block.rows());
  for (int column = 0; column < block.used(); ++column) {
    for (PetscInt row = 0; row < block.rows(); ++row) vector[row] = block[row][column];
    apply_to_vector(fractions, vector);
    for (PetscInt row = 0; row < block.rows(); ++row) block[row][column] = vector[row];
  }
}

void ShiftedGmres::extend(std::size_t source, double shift) {
  const PetscInt rows = work_.rows();
  std::copy_n(basis_.data() + source * rows, rows, work_.data());
  solvers_.solve(shift, work_);
  directions_.insert(directions_.end(), work_.data(), work_.data() + rows);
  pencil_.apply_mass(work_);
  basis_.insert(basis_.end(), work_.data(), work_.data() + rows);
  const Columns basis{basis_.data(), rows, count_of(steps_) + 2, rows};
  steps_.push_back(
      {orthonormalise(comm_of(pencil_.mass()), basis, basis.count - 1), shift, source});
}

// (K + shift M) Z_j = V_source + (shift - shift_j) V h_j. Gives the relative residual.
double ShiftedGmres::least_squares(double shift, std::vector<double>& solution) const {
  std::vector<Rotation> rotations;
  std::vector<std::vector<double>> triangle;
  std::vector<std::size_t> kept;
  std::vector<double> right(steps_.size() + 1, 0.0);
  right[0] = 1;
  for (std::size_t j = 0; j < steps_.size(); ++j) {
    std::vector<double> column = steps_[j].h;
    for (double& entry : column) entry *= shift - steps_[j].shift;
    column[steps_[j].source] += 1;
    const double size = std::sqrt(inner_product(column, column));
    for (const Rotation& rotation : rotations) rotation(column);
    const std::size_t pivot = kept.size();
    for (std::size_t row = pivot + 1; row < column.size(); ++row) {
      if (column[row] == 0) continue;
      const double length = std::hypot(column[pivot], column[row]);
      rotations.push_back({pivot, row, column[pivot] / length, column[row] / length});
      rotations.back()(column);
      rotations.back()(right);
    }
    if (std::abs(column[pivot]) <= 1e-14 * size) continue;  // It adds nothing to the search space.
    kept.push_back(j);
    triangle.push_back(std::move(column));
  }
  solution.assign(steps_.size(), 0.0);
  for (std::size_t k = kept.size(); k-- > 0;) {
    solution[kept[k]] = right[k] / triangle[k][k];
    for (std::size_t row = 0; row < k; ++row) right[row] -= triangle[k][row] * solution[kept[k]];
    right[k] = 0;
  }
  return std::sqrt(inner_product(right, right));
}

void ShiftedGmres::apply_to_vector(const PartialFractions& fractions, std::vector<double>& vector) {
  const PetscInt rows = count_of(vector);
  basis_ = vector;
  directions_.clear();
  steps_.clear();
  work_.reshape(rows, 1, 1);
  const double length = orthonormalise(comm_of(pencil_.mass()), as_column(basis_), 0).back();
  if (length == 0) return;

  std::vector<double> solution;
  std::size_t source = 0;
  std::size_t solved = 0;  // A system that has converged stays so as the space grows.
  int iterations = 0;
  while (solved < fractions.size()) {
    if (++iterations > iteration_limit) {
      throw Error("shifted GMRES did not converge in " + std::to_string(iteration_limit) +
                  " iterations; use the rational method");
    }
    const std::size_t from = source;
    for (const double shift : shifts_) {
      extend(from, shift);
      if (steps_.back().h.back() > 0) source = steps_.size();
    }
    while (solved < fractions.size() &&
           least_squares(fractions[solved].shift, solution) <= tolerance_)
      ++solved;
  }
  most_iterations_ = std::max(most_iterations_, iterations);

  std::vector<double> combination(steps_.size(), 0.0);
  for (const auto& [shift, weight] : fractions) {
    least_squares(shift, solution);
    for (std::size_t j = 0; j < solution.size(); ++j) combination[j] += weight * solution[j];
  }
  multiply({directions_.data(), rows, count_of(steps_), rows}, as_column(combination),
           as_column(vector), length);
}

}  // namespace whittle
