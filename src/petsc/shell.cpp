// PETSc can keep a shell's scalings and shifts itself, but it then forgets some in block products
// and all at assembly, and divides by a scaling that may be zero. So an OperatorSum keeps them.
#include "petsc/shell.hpp"

#include <memory>

#include "petsc/communication.hpp"
#include "petsc/foreign_matrix.hpp"
#include "petsc/objects.hpp"
#include "petsc/operator_sum.hpp"
#include "petsc/versions.hpp"

namespace whittle {
namespace {

/// The name of a mark on our shells. A function's address would not do, since the program and the
/// library each have a copy of this file.
constexpr const char* shell_mark = "whittle_shell";

class Context {
 public:
  explicit Context(OperatorSum operators) : sum(std::move(operators)) {}
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;
  ~Context() = default;

  /// After MatAXPY(), one of the terms may be built on this very matrix.
  void without_recursion(const std::function<void()>& work) {
    if (in_use_) throw Error("a matrix was added to one that it is built on; add to a duplicate");
    const std::unique_ptr<bool, void (*)(bool*)> reset(&in_use_, [](bool* flag) { *flag = false; });
    in_use_ = true;
    work();
  }

  OperatorSum sum;
  const LinearMap multiply = product(false);
  const LinearMap multiply_transpose = product(true);

 private:
  LinearMap product(bool transposed) {
    return [this, transposed](ConstColumns input, Columns output) {
      without_recursion([&] { sum.multiply(transposed, input, output); });
    };
  }

  bool in_use_ = false;
};

bool is_ours(Mat matrix) {
  PetscObject mark = nullptr;
  check(PetscObjectQuery(as_object(matrix), shell_mark, &mark));
  return mark != nullptr && has_type(matrix, MATSHELL);
}

Context& context_of(Mat shell) {
  Context* context = nullptr;
  check(MatShellGetContext(shell, &context));
  return *context;
}

bool known_symmetric(Mat matrix) {
  PetscBool known = PETSC_FALSE;
  PetscBool symmetric = PETSC_FALSE;
  check(MatIsSymmetricKnown(matrix, &known, &symmetric));
  return known && symmetric;
}

void set_symmetric(Mat matrix, bool symmetric) {
  check(MatSetOption(matrix, MAT_SYMMETRIC, symmetric ? PETSC_TRUE : PETSC_FALSE));
}

void require_square(Mat shell) {
  if (any_rank(comm_of(shell), local_rows_of(shell) != local_columns_of(shell)))
    throw Error("only the diagonal of a square matrix can be changed");
}

template <class Function>
void set_operation(Mat shell, MatOperation operation, Function* function) {
  check(MatShellSetOperation(shell, operation, reinterpret_cast<MatFunction>(function)));
}

/// Turns a function that throws into one that PETSc can call.
template <auto function>
struct Callback;

template <class... Arguments, void (*function)(Arguments...)>
struct Callback<function> {
  static PetscErrorCode call(Arguments... arguments) {
    return at_callback_edge([&] { function(arguments...); });
  }
};

template <auto function>
void set_operation(Mat shell, MatOperation operation) {
  set_operation(shell, operation, &Callback<function>::call);
}

template <const LinearMap Context::*map, class Operand>
void apply(Mat shell, Operand input, Operand output) {
  (context_of(shell).*map)(ReadAccess(input), WriteAccess(output));
}

template <const LinearMap Context::*map>
void apply_to_dense(Mat shell, Mat input, Mat output, void* /*product_data*/) {
  apply<map>(shell, input, output);
}

template <const LinearMap Context::*map>
void set_products(Mat shell, MatOperation with_vector, MatProductType with_dense) {
  set_operation<&apply<map, Vec>>(shell, with_vector);
  check(MatShellSetMatProductOperation(shell, with_dense, nullptr,
                                       &Callback<&apply_to_dense<map>>::call, nullptr, MATDENSE,
                                       MATDENSE));
}

void get_diagonal(Mat shell, Vec diagonal) {
  Context& context = context_of(shell);
  context.without_recursion([&] { context.sum.get_diagonal(WriteAccess(diagonal)); });
}

/// So that MatHasOperation() tells the truth.
void offer_diagonal_if_known(Mat shell) {
  set_operation(shell, MATOP_GET_DIAGONAL,
                context_of(shell).sum.has_diagonal() ? &Callback<&get_diagonal>::call : nullptr);
}

void scale_by(Mat shell, double factor) {
  context_of(shell).sum.scale(factor);
}

void shift_by(Mat shell, double shift) {
  require_square(shell);
  context_of(shell).sum.add_to_diagonal(std::vector<double>(local_rows_of(shell), shift));
}

void scale_diagonally(Mat shell, Vec left, Vec right) {
  if ((left != nullptr && ReadAccess(left).rows != local_rows_of(shell)) ||
      (right != nullptr && ReadAccess(right).rows != local_columns_of(shell)))
    throw Error("a scaling does not have the matrix's layout");
  if (left != nullptr) context_of(shell).sum.scale_rows(values_of(left));
  if (right != nullptr) context_of(shell).sum.scale_columns(values_of(right));
  if (left != right) set_symmetric(shell, false);
}

void set_diagonal(Mat shell, Vec diagonal, InsertMode mode) {
  require_square(shell);
  require_rows(shell, ReadAccess(diagonal).rows, "the diagonal");
  std::vector<double> change = values_of(diagonal);
  if (mode == INSERT_VALUES) add(-1, as_column(diagonal_of(shell)), as_column(change));
  context_of(shell).sum.add_to_diagonal(change);
}

void add_matrix(Mat shell, double factor, Mat other, MatStructure /*pattern*/) {
  context_of(shell).sum.add(
      factor, is_ours(other) ? context_of(other).sum : OperatorSum(definition_of(other)));
  if (!known_symmetric(other)) set_symmetric(shell, false);
  offer_diagonal_if_known(shell);
}

template <bool with_columns>
void zero_rows(Mat shell, PetscInt count, const PetscInt* rows, double diagonal, Vec solution,
               Vec right) {
  require_square(shell);
  const Handle<Vec> chosen = make_input_vector(shell);
  check(VecSet(chosen, 0));
  check(VecSetValues(chosen, count, rows, std::vector<double>(count, 1).data(), INSERT_VALUES));
  check(VecAssemblyBegin(chosen));
  check(VecAssemblyEnd(chosen));
  std::vector<double> kept = values_of(chosen);
  std::vector<double> new_diagonal = kept;
  for (double& entry : kept) entry = 1 - entry;
  scale(diagonal, as_column(new_diagonal));

  if (solution != nullptr && right != nullptr) {
    if (with_columns) {
      check(VecPointwiseMult(chosen, chosen, solution));
      check(VecScale(chosen, -1));
      check(MatMultAdd(shell, chosen, right, right));
    }
    const ReadAccess known(solution);
    const WriteAccess entries(right);
    for (PetscInt row = 0; row < entries.rows; ++row) {
      if (kept[row] == 0) entries[0][row] = diagonal * known[0][row];
    }
  }
  OperatorSum& sum = context_of(shell).sum;
  sum.scale_rows(kept);
  with_columns ? sum.scale_columns(kept) : set_symmetric(shell, false);
  sum.add_to_diagonal(new_diagonal);
}

void copy_to(Mat shell, Mat target, MatStructure /*pattern*/) {
  if (!is_ours(target))
    throw Error("this matrix cannot be copied into another kind; use MatConvert()");
  if (any_rank(comm_of(shell), local_rows_of(shell) != local_rows_of(target) ||
                                   local_columns_of(shell) != local_columns_of(target)))
    throw Error("the two matrices have different layouts");
  context_of(target).sum = context_of(shell).sum;
  set_symmetric(target, known_symmetric(shell));
  offer_diagonal_if_known(target);
}

/// Without this, PETSc 3.18 crashes when the shell is added to an assembled matrix.
void refuse_row(Mat /*shell*/, PetscInt /*row*/, PetscInt* /*count*/, PetscInt** /*columns*/,
                double** /*values*/) {
  throw Error("this matrix has no stored entries; MatConvert() computes them");
}

void destroy(Mat shell) {
  delete &context_of(shell);
}

void make_duplicate(Mat shell, MatDuplicateOption option, Mat* result);

Handle<Mat> shell_from(MPI_Comm comm, PetscInt local_rows, PetscInt local_columns,
                       OperatorSum sum) {
  auto context = std::make_unique<Context>(std::move(sum));
  Handle<Mat> shell;
  check(MatCreateShell(comm, local_rows, local_columns, PETSC_DETERMINE, PETSC_DETERMINE, nullptr,
                       shell.put()));
  check(MatShellSetContext(shell, context.release()));
  set_operation<&destroy>(shell, MATOP_DESTROY);
  Handle<PetscContainer> mark;
  check(PetscContainerCreate(PETSC_COMM_SELF, mark.put()));
  check(PetscObjectCompose(as_object(shell), shell_mark, as_object(mark)));

  check(MatShellSetManageScalingShifts(shell));
  set_products<&Context::multiply>(shell, MATOP_MULT, MATPRODUCT_AB);
  set_products<&Context::multiply_transpose>(shell, MATOP_MULT_TRANSPOSE, MATPRODUCT_AtB);
  offer_diagonal_if_known(shell);
  set_operation<&scale_by>(shell, MATOP_SCALE);
  set_operation<&shift_by>(shell, MATOP_SHIFT);
  set_operation<&scale_diagonally>(shell, MATOP_DIAGONAL_SCALE);
  set_operation<&set_diagonal>(shell, MATOP_DIAGONAL_SET);
  set_operation<&add_matrix>(shell, MATOP_AXPY);
  set_operation<&zero_rows<false>>(shell, MATOP_ZERO_ROWS);
  set_operation<&zero_rows<true>>(shell, MATOP_ZERO_ROWS_COLUMNS);
  set_operation<&refuse_row>(shell, MATOP_GET_ROW);
  set_operation<&make_duplicate>(shell, MATOP_DUPLICATE);
  // MatShellSetOperation() would keep PETSc's own copy, which overwrites the target's functions.
  check(
      MatSetOperation(shell, MATOP_COPY, reinterpret_cast<MatFunction>(&Callback<&copy_to>::call)));
  return shell;
}

void make_duplicate(Mat shell, MatDuplicateOption option, Mat* result) {
  OperatorSum sum = context_of(shell).sum;
  if (option != MAT_COPY_VALUES) sum.set_to_zero();
  Handle<Mat> twin =
      shell_from(comm_of(shell), local_rows_of(shell), local_columns_of(shell), std::move(sum));
  VecType vector_type = nullptr;
  check(MatGetVecType(shell, &vector_type));
  check(MatShellSetVecType(twin, vector_type));
  *result = twin.release();
}

}  // namespace

Handle<Mat> make_shell(MPI_Comm comm, ShellDefinition definition) {
  const ShellDefinition given = std::move(definition);
  Handle<Mat> shell = shell_from(comm, given.local_rows, given.local_columns, OperatorSum(given));
  check(PetscObjectSetName(as_object(shell), given.name.c_str()));
  if (!given.multiply_transpose) set_symmetric(shell, true);
  if (given.vector_type != nullptr) check(MatShellSetVecType(shell, given.vector_type));
  return shell;
}

const LinearMap* block_map_of(Mat matrix, bool transposed) {
  if (!is_ours(matrix)) return nullptr;
  const Context& context = context_of(matrix);
  return transposed ? &context.multiply_transpose : &context.multiply;
}

}  // namespace whittle
