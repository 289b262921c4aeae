#include "petsc/shell.hpp"

#include <memory>

#include "petsc/objects.hpp"

namespace whittle {
namespace {

struct Context : ShellDefinition {
  bool altered = false;  ///< By MatScale() or its like, which PETSc applies around the maps.
};

Context* definition_of(Mat shell) {
  Context* definition = nullptr;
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

template <MatOperation operation, class... Arguments>
void note_calls_of(Mat shell) {
  using Function = PetscErrorCode(Mat, Arguments...);
  static void (*original)() = nullptr;
  Function* noting = [](Mat altered, Arguments... arguments) {
    const PetscErrorCode code = at_callback_edge([&] { definition_of(altered)->altered = true; });
    return code != 0 ? code : reinterpret_cast<Function*>(original)(altered, arguments...);
  };
  check(MatGetOperation(shell, operation, &original));
  check(MatSetOperation(shell, operation, reinterpret_cast<void (*)()>(noting)));
}

}  // namespace

Handle<Mat> make_shell(MPI_Comm comm, ShellDefinition definition) {
  const bool symmetric = !definition.multiply_transpose;
  if (symmetric) definition.multiply_transpose = definition.multiply;
  auto owner = std::make_unique<Context>(Context{std::move(definition)});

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
  if (context->vector_type != nullptr) check(MatShellSetVecType(shell, context->vector_type));
  note_calls_of<MATOP_SCALE, PetscScalar>(shell);
  note_calls_of<MATOP_SHIFT, PetscScalar>(shell);
  note_calls_of<MATOP_DIAGONAL_SCALE, Vec, Vec>(shell);
  note_calls_of<MATOP_DIAGONAL_SET, Vec, InsertMode>(shell);
  note_calls_of<MATOP_AXPY, PetscScalar, Mat, MatStructure>(shell);
  return shell;
}

const LinearMap* block_map_of(Mat matrix, bool transposed) {
  if (!has_type(matrix, MATSHELL)) return nullptr;
  void (*destructor)() = nullptr;
  check(MatShellGetOperation(matrix, MATOP_DESTROY, &destructor));
  if (destructor != reinterpret_cast<void (*)()>(&destroy)) return nullptr;
  const Context* definition = definition_of(matrix);
  if (definition->altered) return nullptr;
  return transposed ? &definition->multiply_transpose : &definition->multiply;
}

}  // namespace whittle
