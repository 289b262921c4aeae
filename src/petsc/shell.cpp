#include "petsc/shell.hpp"

#include <memory>

#include "petsc/objects.hpp"

namespace whittle {
namespace {

ShellDefinition* definition_of(Mat shell) {
  ShellDefinition* definition = nullptr;
  check(MatShellGetContext(shell, &definition));
  return definition;
}

template <LinearMap ShellDefinition::*map, class Operand>
PetscErrorCode apply(Mat shell, Operand input, Operand output) {
  return at_callback_edge(
      [&] { (definition_of(shell)->*map)(ReadAccess(input), WriteAccess(output)); });
}

template <LinearMap ShellDefinition::*map>
PetscErrorCode apply_to_dense(Mat shell, Mat input, Mat output, void* /*product_data*/) {
  return apply<map>(shell, input, output);
}

PetscErrorCode get_diagonal(Mat shell, Vec diagonal) {
  return at_callback_edge([&] { definition_of(shell)->diagonal(WriteAccess(diagonal)); });
}

PetscErrorCode destroy(Mat shell) {
  return at_callback_edge([&] { delete definition_of(shell); });
}

template <class Function>
void set_operation(Mat shell, MatOperation operation, Function* function) {
  check(MatShellSetOperation(shell, operation, reinterpret_cast<void (*)()>(function)));
}

template <LinearMap ShellDefinition::*map>
void set_products(Mat shell, MatOperation with_vector, MatProductType with_dense) {
  set_operation(shell, with_vector, &apply<map, Vec>);
  check(MatShellSetMatProductOperation(shell, with_dense, nullptr, &apply_to_dense<map>, nullptr,
                                       MATDENSE, MATDENSE));
}

}  // namespace

Handle<Mat> make_shell(MPI_Comm comm, ShellDefinition definition) {
  const bool symmetric = !definition.multiply_transpose;
  if (symmetric) definition.multiply_transpose = definition.multiply;
  auto owner = std::make_unique<ShellDefinition>(std::move(definition));

  Handle<Mat> shell;
  check(MatCreateShell(comm, owner->local_rows, owner->local_columns, PETSC_DETERMINE,
                       PETSC_DETERMINE, owner.get(), shell.put()));
  set_operation(shell, MATOP_DESTROY, &destroy);
  const ShellDefinition* context = owner.release();

  check(PetscObjectSetName(as_object(shell), context->name.c_str()));
  set_products<&ShellDefinition::multiply>(shell, MATOP_MULT, MATPRODUCT_AB);
  set_products<&ShellDefinition::multiply_transpose>(shell, MATOP_MULT_TRANSPOSE, MATPRODUCT_AtB);
  if (context->diagonal) set_operation(shell, MATOP_GET_DIAGONAL, &get_diagonal);
  if (symmetric) check(MatSetOption(shell, MAT_SYMMETRIC, PETSC_TRUE));
  return shell;
}

const LinearMap* block_map_of(Mat matrix, bool transposed) {
  if (!has_type(matrix, MATSHELL)) return nullptr;
  void (*destructor)() = nullptr;
  check(MatShellGetOperation(matrix, MATOP_DESTROY, &destructor));
  if (destructor != reinterpret_cast<void (*)()>(&destroy)) return nullptr;
  const ShellDefinition* definition = definition_of(matrix);
  return transposed ? &definition->multiply_transpose : &definition->multiply;
}

}  // namespace whittle
