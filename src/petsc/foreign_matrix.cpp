#include "petsc/foreign_matrix.hpp"

#include <memory>

#include "petsc/objects.hpp"
#include "petsc/versions.hpp"

namespace whittle {
namespace {

PetscErrorCode zero_product(Mat /*shell*/, Vec /*input*/, Vec output) {
  return VecSet(output, 0);
}

PetscErrorCode zero_diagonal(Mat /*shell*/, Vec diagonal) {
  return VecSet(diagonal, 0);
}

/// Not every matrix can be copied, and PETSc 3.18 has no public way to ask whether one has changed.
/// But a shell to which it was added notices.
Handle<Mat> added_to_zero(Mat matrix) {
  Handle<Mat> sum;
  check(MatCreateShell(comm_of(matrix), local_rows_of(matrix), local_columns_of(matrix),
                       PETSC_DETERMINE, PETSC_DETERMINE, nullptr, sum.put()));
  for (const MatOperation product : {MATOP_MULT, MATOP_MULT_TRANSPOSE})
    check(MatShellSetOperation(sum, product, reinterpret_cast<MatFunction>(&zero_product)));
  check(
      MatShellSetOperation(sum, MATOP_GET_DIAGONAL, reinterpret_cast<MatFunction>(&zero_diagonal)));
  check(MatAXPY(sum, 1, matrix, DIFFERENT_NONZERO_PATTERN));
  return sum;
}

}  // namespace

void multiply_each(Mat matrix, bool transposed, ConstColumns inputs, Columns outputs) {
  Handle<Vec> input;
  Handle<Vec> output;
  check(MatCreateVecs(matrix, transposed ? output.put() : input.put(),
                      transposed ? input.put() : output.put()));
  for (PetscInt column = 0; column < inputs.count; ++column) {
    copy(inputs.slice(column, 1), WriteAccess(input));
    check(transposed ? MatMultTranspose(matrix, input, output) : MatMult(matrix, input, output));
    copy(ReadAccess(output), outputs.slice(column, 1));
  }
}

ShellDefinition definition_of(Mat matrix) {
  const auto watched = std::make_shared<Handle<Mat>>(added_to_zero(matrix));
  const auto product = [&](bool transposed) -> LinearMap {
    return [watched, transposed](ConstColumns input, Columns output) {
      multiply_each(*watched, transposed, input, output);
    };
  };
  ShellDefinition definition{
      "", local_rows_of(matrix), local_columns_of(matrix), product(false), product(true), {}};
  PetscBool has_diagonal = PETSC_FALSE;
  check(MatHasOperation(matrix, MATOP_GET_DIAGONAL, &has_diagonal));
  if (has_diagonal) {
    definition.diagonal = [watched](Columns output) {
      copy(as_column(diagonal_of(*watched)), output);
    };
  }
  return definition;
}

}  // namespace whittle
