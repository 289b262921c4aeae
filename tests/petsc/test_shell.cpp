// Whatever PETSc lets a user do to our matrices is done to a dense twin too. The two must then
// agree in every product, unless PETSc or Whittle has returned an error.
#include <catch2/catch.hpp>

#include "algebra/products.hpp"
#include "petsc/objects.hpp"
#include "petsc/shell.hpp"
#include "support/dense.hpp"
#include "support/meshes.hpp"
#include "whittle/whittle.hpp"

using namespace whittle;
using namespace whittle::test;

namespace {

PetscInt first_row_of(Mat matrix) {
  PetscInt first = 0;
  check(MatGetOwnershipRange(matrix, &first, nullptr));
  return first;
}

Handle<Vec> vector_for(Mat matrix, bool as_output, const Dense& values) {
  Handle<Vec> vector;
  check(MatCreateVecs(matrix, as_output ? nullptr : vector.put(),
                      as_output ? vector.put() : nullptr));
  set_from(values, vector);
  return vector;
}

Dense as_diagonal(const Dense& values) {
  return diagonal_matrix(values.entries());
}

/// An assembled matrix with the layout of `like`.
Handle<Mat> assembled(Mat like, const Dense& values) {
  MatrixEntries entries;
  for (PetscInt i = 0, first = first_row_of(like); i < local_rows_of(like); ++i) {
    for (PetscInt j = 0; j < values.columns(); ++j) entries.add(first + i, j, values(first + i, j));
  }
  return make_sparse(comm_of(like), values.rows(), local_columns_of(like), entries,
                     local_rows_of(like));
}

struct Twins {
  Handle<Mat> matrix;
  Dense dense;

  Dense random_rows(int seed) const { return random_dense(dense.rows(), 1, seed); }
  Dense random_columns(int seed) const { return random_dense(dense.columns(), 1, seed); }
  Handle<Vec> output(const Dense& values) const { return vector_for(matrix, true, values); }
  Handle<Vec> input(const Dense& values) const { return vector_for(matrix, false, values); }
};

/// Whether the first of several ranks has rows. It needs some to meet an error in reading a row.
enum class FirstRank { empty, used };

Twins shell_of(const Dense& values, bool symmetric, FirstRank first = FirstRank::empty) {
  MPI_Comm comm = PETSC_COMM_WORLD;
  PetscMPIInt rank = 0;
  PetscMPIInt size = 1;
  check_mpi(MPI_Comm_rank(comm, &rank));
  check_mpi(MPI_Comm_size(comm, &size));
  const auto start = [=](PetscInt count, int of) -> PetscInt {
    return of == size ? count
                      : count * (first == FirstRank::used ? of : std::max(of - 1, 0)) / size;
  };
  const auto share_of = [=](PetscInt count) { return start(count, rank + 1) - start(count, rank); };
  const auto keep_own = [=](const Dense& whole, Columns output) {
    copy({whole.all().data + start(whole.rows(), rank), output.rows, output.count, whole.rows()},
         output);
  };
  const auto product = [=](const Dense& factor) -> LinearMap {
    return [=](ConstColumns input, Columns output) {
      keep_own(factor * gathered(comm, input), output);
    };
  };
  ShellDefinition definition{"test",
                             share_of(values.rows()),
                             share_of(values.columns()),
                             product(values),
                             symmetric ? LinearMap() : product(transposed(values)),
                             {}};
  if (values.rows() == values.columns())
    definition.diagonal = [=](Columns output) { keep_own(column(diagonal_of(values)), output); };
  return {make_shell(comm, definition), values};
}

Twins symmetric_shell(FirstRank first = FirstRank::empty) {
  const Dense half = random_dense(7, 7, 1);
  return shell_of(half + transposed(half), true, first);
}

/// Products with a block, which are made once and then reused.
class BlockProducts {
 public:
  explicit BlockProducts(const Twins& twins)
      : right_values_(random_dense(twins.dense.columns(), 3, 11)),
        left_values_(random_dense(twins.dense.rows(), 3, 12)),
        right_(block(twins.input(twins.random_columns(0)), right_values_)),
        left_(block(twins.output(twins.random_rows(0)), left_values_)) {
    check(MatMatMult(twins.matrix, right_, MAT_INITIAL_MATRIX, PETSC_DEFAULT, product_.put()));
    check(MatTransposeMatMult(twins.matrix, left_, MAT_INITIAL_MATRIX, PETSC_DEFAULT,
                              transposed_product_.put()));
  }

  double error_as_made(const Twins& twins) const {
    MPI_Comm comm = comm_of(twins.matrix);
    return std::max(error_of(gathered(comm, ReadAccess(product_)), twins.dense * right_values_),
                    error_of(gathered(comm, ReadAccess(transposed_product_)),
                             transposed(twins.dense) * left_values_));
  }

  double error_when_reused(const Twins& twins) const {
    Mat product = product_;
    Mat transposed_product = transposed_product_;
    check(MatMatMult(twins.matrix, right_, MAT_REUSE_MATRIX, PETSC_DEFAULT, &product));
    check(MatTransposeMatMult(twins.matrix, left_, MAT_REUSE_MATRIX, PETSC_DEFAULT,
                              &transposed_product));
    return error_as_made(twins);
  }

 private:
  static Handle<Mat> block(Vec like, const Dense& values) {
    PetscInt first = 0;
    PetscInt end = 0;
    check(VecGetOwnershipRange(like, &first, &end));
    Handle<Mat> result = make_dense(comm_of(like), end - first, values.columns());
    copy({values.all().data + first, end - first, values.columns(), values.rows()},
         WriteAccess(result));
    return result;
  }

  Dense right_values_;
  Dense left_values_;
  Handle<Mat> right_;
  Handle<Mat> left_;
  Handle<Mat> product_;
  Handle<Mat> transposed_product_;
};

void check_agreement(const Twins& twins, double tolerance = 1e-13) {
  const auto& [matrix, dense] = twins;
  const Dense x = twins.random_columns(21);
  const Dense y = twins.random_rows(22);
  const Handle<Vec> input = twins.input(x);
  const Handle<Vec> output = twins.output(y);
  const auto error_in_block = [&](const Dense& own, const Dense& expected) {
    return error_of(gathered(comm_of(twins.matrix), own), expected);
  };
  CHECK(error_in_block(applied(matrix, ReadAccess(input)), dense * x) < tolerance);
  CHECK(error_in_block(applied_transpose(matrix, ReadAccess(output)), transposed(dense) * y) <
        tolerance);
  check(MatMultAdd(matrix, input, output, output));
  CHECK(error_of(gathered(output), dense * x + y) < tolerance);
  check(MatMultTransposeAdd(matrix, twins.output(y), input, input));
  CHECK(error_of(gathered(input), transposed(dense) * y + x) < tolerance);
  CHECK(error_of(dense_by_columns(matrix), dense) < tolerance);
  CHECK(BlockProducts(twins).error_as_made(twins) < tolerance);

  PetscBool known = PETSC_FALSE;
  PetscBool flag = PETSC_FALSE;
  check(MatIsSymmetricKnown(matrix, &known, &flag));
  if (known && flag) CHECK(error_of(dense, transposed(dense)) < tolerance);
  check(MatHasOperation(matrix, MATOP_GET_DIAGONAL, &flag));
  if (flag) {
    CHECK(error_of(diagonal_column(matrix), column(diagonal_of(dense))) < tolerance);
  } else {
    CHECK(MatGetDiagonal(matrix, output) != 0);
  }
}

void scale_sides(Twins& twins, bool left, bool right) {
  const Dense rows = twins.random_rows(3);
  const Dense columns = twins.random_columns(4);
  check(MatDiagonalScale(twins.matrix, left ? twins.output(rows).get() : nullptr,
                         right ? twins.input(columns).get() : nullptr));
  if (left) twins.dense = as_diagonal(rows) * twins.dense;
  if (right) twins.dense = twins.dense * as_diagonal(columns);
}

/// The first rank names the rows, whoever owns them.
void zero_rows(Twins& twins, bool with_columns) {
  const std::vector<PetscInt> rows{1, 5};
  const Dense known = twins.random_rows(5);
  const Dense right = twins.random_rows(6);
  const Handle<Vec> new_right = twins.output(right);
  PetscMPIInt rank = 0;
  check_mpi(MPI_Comm_rank(comm_of(twins.matrix), &rank));
  check((with_columns ? MatZeroRowsColumns : MatZeroRows)(
      twins.matrix, rank == 0 ? 2 : 0, rows.data(), 3, twins.input(known), new_right));

  Dense chosen = 0 * twins.dense;
  for (const PetscInt row : rows) chosen(row, row) = 1;
  const Dense kept = identity(chosen.rows()) - chosen;
  const Dense moved = with_columns ? twins.dense * (chosen * known) : 0 * known;
  CHECK(error_of(gathered(new_right), kept * (right - moved) + 3 * (chosen * known)) < 1e-7);
  twins.dense = kept * (with_columns ? twins.dense * kept : twins.dense) + 3 * chosen;
}

struct Change {
  std::string name;
  bool needs_square;
  std::function<void(Twins&)> make;
};

std::vector<Change> changes() {
  return {{"scale", false,
           [](Twins& twins) {
             check(MatScale(twins.matrix, -1.5));
             twins.dense = -1.5 * twins.dense;
           }},
          {"shift", true,
           [](Twins& twins) {
             check(MatShift(twins.matrix, 0.7));
             twins.dense = twins.dense + 0.7 * identity(twins.dense.rows());
           }},
          {"scale rows", false, [](Twins& twins) { scale_sides(twins, true, false); }},
          {"scale columns", false, [](Twins& twins) { scale_sides(twins, false, true); }},
          {"scale both", false, [](Twins& twins) { scale_sides(twins, true, true); }},
          {"add a diagonal", true,
           [](Twins& twins) {
             check(MatDiagonalSet(twins.matrix, twins.output(twins.random_rows(7)), ADD_VALUES));
             twins.dense = twins.dense + as_diagonal(twins.random_rows(7));
           }},
          {"add an assembled matrix", false,
           [](Twins& twins) {
             const Dense other = random_dense(twins.dense.rows(), twins.dense.columns(), 8);
             check(MatAXPY(twins.matrix, 0.5, assembled(twins.matrix, other),
                           DIFFERENT_NONZERO_PATTERN));
             twins.dense = twins.dense + 0.5 * other;
           }},
          {"add a shell that then changes", false,
           [](Twins& twins) {
             Twins other{{}, twins.dense};
             check(MatDuplicate(twins.matrix, MAT_COPY_VALUES, other.matrix.put()));
             scale_sides(other, true, false);
             check(MatAYPX(twins.matrix, 2, other.matrix, DIFFERENT_NONZERO_PATTERN));
             check(MatScale(other.matrix, 9));
             twins.dense = 2 * twins.dense + other.dense;
           }},
          {"zero rows", true, [](Twins& twins) { zero_rows(twins, false); }},
          {"zero rows and columns", true, [](Twins& twins) { zero_rows(twins, true); }},
          {"assemble", false, [](Twins& twins) { finish_assembly(twins.matrix); }},
          {"copy, and drop the original", false, [](Twins& twins) {
             Handle<Mat> twin;
             check(MatDuplicate(twins.matrix, MAT_DO_NOT_COPY_VALUES, twin.put()));
             check(MatCopy(twins.matrix, twin, SAME_NONZERO_PATTERN));
             twins.matrix = std::move(twin);
           }}};
}

void make_or_refuse(const Change& change, Twins& twins) {
  if (change.needs_square && twins.dense.rows() != twins.dense.columns()) {
    CHECK_THROWS_AS(change.make(twins), Error);
  } else {
    change.make(twins);
  }
}

}  // namespace

TEST_CASE("A shell agrees with a dense matrix after any two changes", "[petsc]") {
  const bool square = GENERATE(true, false);
  for (const Change& first : changes()) {
    for (const Change& second : changes()) {
      INFO(first.name << ", then " << second.name << (square ? "" : ", not square"));
      Twins twins = square ? symmetric_shell() : shell_of(random_dense(7, 9, 2), false);
      make_or_refuse(first, twins);
      make_or_refuse(second, twins);
      check_agreement(twins);
    }
  }
}

TEST_CASE("A block product that is reused sees each change", "[petsc][leaks]") {
  Twins twins = symmetric_shell();
  const Handle<Mat> original = share(twins.matrix.get());
  const BlockProducts products(twins);
  for (const Change& change : changes()) {
    INFO(change.name);
    change.make(twins);
    if (twins.matrix.get() == original.get()) CHECK(products.error_when_reused(twins) < 1e-13);
  }
}

TEST_CASE("The matrices of a prior follow each change", "[petsc]") {
  const Prior prior(built_in("square:3"), {2, 1});
  for (Mat matrix :
       {prior.covariance(), prior.precision(), prior.square_root(), prior.whitening()}) {
    Twins twins{share(matrix), dense_by_columns(matrix)};
    for (const Change& change : changes()) {
      INFO(change.name);
      change.make(twins);
      check_agreement(twins, 1e-8);
    }
  }
}

TEST_CASE("Matrices that PETSc derives from a changed shell are right", "[petsc]") {
  Twins twins = symmetric_shell(FirstRank::used);
  check(MatDiagonalSet(twins.matrix, twins.output(twins.random_rows(9)), INSERT_VALUES));
  for (PetscInt i = 0; i < 7; ++i) twins.dense(i, i) = twins.random_rows(9)(i, 0);
  scale_sides(twins, true, false);
  const auto& [matrix, dense] = twins;

  Handle<Mat> derived;
  check(MatCreateTranspose(matrix, derived.put()));
  CHECK(error_of(dense_of(derived), transposed(dense)) < 1e-13);
  check(MatCreateNormal(matrix, derived.put()));
  CHECK(error_of(dense_by_columns(derived), transposed(dense) * dense) < 1e-13);
  for (const MatType type : {MATDENSE, MATAIJ}) {
    check(MatConvert(matrix, type, MAT_INITIAL_MATRIX, derived.put()));
    CHECK(error_of(dense_by_columns(derived), dense) < 1e-13);
  }
  check(MatDuplicate(matrix, MAT_DO_NOT_COPY_VALUES, derived.put()));
  CHECK(dense_by_columns(derived).entries() == std::vector<double>(49, 0));

  // PETSc can do these in some versions only.
  const auto right_or_refused = [&](PetscErrorCode code, const Dense& expected) {
    if (code == 0) CHECK(error_of(dense_by_columns(derived), expected) < 1e-13);
  };
  const Dense other = random_dense(7, 7, 10);
  const Handle<Mat> sparse = assembled(matrix, other);
  right_or_refused(MatTranspose(matrix, MAT_INITIAL_MATRIX, derived.put()), transposed(dense));
  right_or_refused(MatMatMult(matrix, sparse, MAT_INITIAL_MATRIX, PETSC_DEFAULT, derived.put()),
                   dense * other);
  right_or_refused(MatMatMult(sparse, matrix, MAT_INITIAL_MATRIX, PETSC_DEFAULT, derived.put()),
                   other * dense);
  right_or_refused(MatPtAP(matrix, sparse, MAT_INITIAL_MATRIX, PETSC_DEFAULT, derived.put()),
                   transposed(other) * dense * other);
  derived = assembled(matrix, other);
  right_or_refused(MatAXPY(derived, 2, matrix, DIFFERENT_NONZERO_PATTERN), other + 2 * dense);
  derived = assembled(matrix, other);
  right_or_refused(MatCopy(matrix, derived, DIFFERENT_NONZERO_PATTERN), dense);
  check_agreement(twins);
}

TEST_CASE("What needs a shell's entries is right or returns an error", "[petsc]") {
  Twins twins = symmetric_shell(FirstRank::used);
  check(MatShift(twins.matrix, 2));
  const Dense dense = twins.dense = twins.dense + 2 * identity(7);
  Mat matrix = twins.matrix;
  const Dense ones = column(std::vector<double>(7, 1));
  const Handle<Vec> vector = twins.output(ones);
  double number = 0;
  check(MatGetTrace(matrix, &number));
  CHECK(number == Approx((transposed(ones) * column(diagonal_of(dense)))(0, 0)));
  check(MatGetRowSum(matrix, vector));
  CHECK(error_of(gathered(vector), dense * ones) < 1e-13);
  if (MatNorm(matrix, NORM_FROBENIUS, &number) == 0)
    CHECK(number * number == Approx(inner_product(dense.entries(), dense.entries())));

  const PetscInt row = 6;
  CHECK(MatGetValues(matrix, 1, &row, 1, &row, &number) != 0);
  CHECK(MatSetValues(matrix, 1, &row, 1, &row, &number, INSERT_VALUES) != 0);
  finish_assembly(matrix);
  CHECK(MatGetRowMax(matrix, vector, nullptr) != 0);
  CHECK(MatZeroEntries(matrix) != 0);
  CHECK(MatCopy(assembled(matrix, identity(7)), matrix, DIFFERENT_NONZERO_PATTERN) != 0);
  finish_assembly(matrix);
  check_agreement(twins);
}

TEST_CASE("A sum that has lost its meaning returns an error", "[petsc]") {
  const Twins twins = symmetric_shell();
  const Handle<Vec> input = twins.input(twins.random_columns(1));
  const Handle<Vec> output = twins.output(twins.random_rows(2));
  const Handle<Mat> other = assembled(twins.matrix, twins.dense);
  SECTION("because another kind of matrix was added and then changed") {
    check(MatAXPY(twins.matrix, 1, other, DIFFERENT_NONZERO_PATTERN));
    check(MatScale(other, 2));
    CHECK(MatMultTranspose(twins.matrix, output, input) != 0);
    CHECK(MatGetDiagonal(twins.matrix, duplicate(output)) != 0);
  }
  SECTION("because it contains itself") {
    Mat matrix = twins.matrix;
    const PetscInt rows = local_rows_of(matrix);
    const LinearMap same = [matrix](ConstColumns x, Columns y) { copy(applied(matrix, x), y); };
    check(MatAXPY(matrix, 1, make_shell(comm_of(matrix), {"same", rows, rows, same, {}, {}}),
                  DIFFERENT_NONZERO_PATTERN));
  }
  CHECK(MatMult(twins.matrix, twins.input(twins.random_columns(1)), duplicate(output)) != 0);
}
