#include "matern/exterior.hpp"

#include "matern/sparse_precision.hpp"
#include "petsc/objects.hpp"
#include "petsc/shell.hpp"

namespace whittle {
namespace {

constexpr auto precision = UnscaledField::Operator::precision;

}  // namespace

Exterior::Exterior(UnscaledField& field, const std::string& prefix) : field_(field) {
  std::vector<bool> is_value(field.rows(), false);
  for (const PetscInt row : field.readout().rows) is_value[row] = true;
  const PetscInt first = sum_before(field.comm(), field.rows());
  std::vector<PetscInt> indices;
  for (PetscInt row = 0; row < field.rows(); ++row) {
    if (is_value[row]) continue;
    hidden_.rows.push_back(row);
    hidden_.factors.push_back(1);
    indices.push_back(first + row);
  }

  const Handle<IS> set = make_index_set(indices, field.comm());
  Handle<Mat> approximation;
  check(MatCreateSubMatrix(lumped_precision(field), set, set, MAT_INITIAL_MATRIX,
                           approximation.put()));
  check(MatSetOption(approximation, MAT_SYMMETRIC, PETSC_TRUE));
  const LinearMap multiply = [this](ConstColumns input, Columns output) {
    field_.apply(precision, input, hidden_, output, hidden_);
  };
  const Handle<Mat> block = make_shell(
      field.comm(), {"exterior precision", count_of(indices), count_of(indices), multiply, {}, {}});
  check(MatCreateVecs(approximation, solution_.put(), right_.put()));
  solver_.emplace(LinearSolver::with_distributed_factor(block, approximation, prefix));
}

void Exterior::extend(Columns vectors) {
  for (PetscInt column = 0; column < vectors.count; ++column) {
    field_.apply(precision, vectors.slice(column, 1), field_.free_rows(), WriteAccess(right_),
                 hidden_);
    solver_->solve(right_, solution_);
    const ReadAccess solution(solution_);
    for (PetscInt i = 0; i < solution.rows; ++i)
      vectors[column][hidden_.rows[i]] = -solution.data[i];
  }
}

void Exterior::condense(Columns vectors) {
  DenseMatrix store(vectors.rows, 1);
  const Columns correction = store.all();
  std::vector<double> right(hidden_.rows.size());
  for (PetscInt column = 0; column < vectors.count; ++column) {
    for (std::size_t i = 0; i < right.size(); ++i) right[i] = vectors[column][hidden_.rows[i]];
    set_values(right_, right);
    solver_->solve(right_, solution_);
    field_.apply(precision, ReadAccess(solution_), hidden_, correction, field_.free_rows());
    for (PetscInt row = 0; row < vectors.rows; ++row) vectors[column][row] -= correction.data[row];
  }
}

}  // namespace whittle
