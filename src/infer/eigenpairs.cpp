#include "infer/eigenpairs.hpp"

#include <slepceps.h>

#include <algorithm>
#include <numeric>

#include "algebra/products.hpp"
#include "matern/gaussian_parts.hpp"
#include "petsc/objects.hpp"
#include "petsc/shell.hpp"
#include "petsc/sorting.hpp"

namespace whittle {
namespace {

constexpr std::uint64_t start_seed = 0x4B4C5354;

/// A program that started PETSc alone can still use this.
void start_slepc() {
  PetscBool started = PETSC_FALSE;
  check(SlepcInitialized(&started));
  if (started) return;
  check(SlepcInitialize(nullptr, nullptr, nullptr, nullptr));
  check(PetscRegisterFinalize(&SlepcFinalize));
}

Handle<Vec> column_as_vector(const Gaussian& gaussian, ConstColumns columns, PetscInt index) {
  Handle<Vec> vector = gaussian.create_vector();
  copy(columns.slice(index, 1), WriteAccess(vector));
  return vector;
}

class Eigensolver {
 public:
  Eigensolver(const Gaussian& gaussian, const Eigenpairs& known, PetscInt count, double tolerance)
      : gaussian_(gaussian),
        work_(gaussian.create_vector()),
        other_work_(gaussian.create_vector()) {
    start_slepc();
    MPI_Comm comm = comm_of(work_);
    const PetscInt rows = local_rows_of(gaussian.mass());
    const LinearMap multiply = [this](ConstColumns input, Columns output) {
      for (PetscInt column = 0; column < input.count; ++column) {
        copy(input.slice(column, 1), WriteAccess(other_work_));
        check(MatMult(gaussian_.mass(), other_work_, work_));
        check(MatMult(gaussian_.covariance(), work_, other_work_));
        check(MatMult(gaussian_.mass(), other_work_, work_));
        copy(ReadAccess(work_), output.slice(column, 1));
      }
    };
    check(EPSCreate(comm, eps_.put()));
    check(EPSSetOperators(eps_, make_shell(comm, {"M C M", rows, rows, multiply, {}, {}}),
                          gaussian.mass()));
    check(EPSSetProblemType(eps_, EPS_GHEP));
    check(EPSSetType(eps_, EPSKRYLOVSCHUR));
    check(EPSSetWhichEigenpairs(eps_, EPS_LARGEST_REAL));
    check(EPSSetPurify(eps_, PETSC_FALSE));
    solve_mass_iteratively();
    check(EPSSetTolerances(eps_, tolerance, 500));
    const PetscInt room = rows_of(gaussian.mass()) - count_of(known.values);
    check(EPSSetDimensions(eps_, count, std::min(room, std::max(2 * count, count + 30)),
                           PETSC_DEFAULT));

    std::vector<Handle<Vec>> owners(known.values.size());
    std::vector<Vec> vectors(owners.size());
    for (PetscInt i = 0; i < count_of(owners); ++i)
      vectors[i] = owners[i] = column_as_vector(gaussian, known.vectors.all(), i);
    check(EPSSetDeflationSpace(eps_, count_of(vectors), vectors.data()));
    const Handle<Vec> start =
        column_as_vector(gaussian, deviations(gaussian, start_seed, vectors.size(), 1).all(), 0);
    Vec start_vector = start;
    check(EPSSetInitialSpace(eps_, 1, &start_vector));
  }
  Eigensolver(const Eigensolver&) = delete;
  Eigensolver& operator=(const Eigensolver&) = delete;
  ~Eigensolver() = default;

  EPS get() const { return eps_; }

  /// The number of pairs found.
  PetscInt solve() {
    EPSConvergedReason reason = EPS_CONVERGED_ITERATING;
    PetscInt found = 0;
    check(EPSSolve(eps_));
    check(EPSGetConvergedReason(eps_, &reason));
    check(EPSGetConverged(eps_, &found));
    if (reason > 0) return found;
    throw Error(std::string("the eigensolver failed (") + EPSConvergedReasons[reason] + ")");
  }

  double value(PetscInt index) const {
    double value = 0;
    check(EPSGetEigenvalue(eps_, index, &value, nullptr));
    return value;
  }

  void copy_vector(PetscInt index, Columns destination) {
    check(EPSGetEigenvector(eps_, index, other_work_, nullptr));
    check(MatMult(gaussian_.mass(), other_work_, work_));
    double squared_length = 0;
    check(VecDot(work_, other_work_, &squared_length));
    check(VecScale(other_work_, 1 / std::sqrt(squared_length)));
    copy(ReadAccess(other_work_), destination);
  }

 private:
  /// SLEPc solves with M after each product with M C M. The product's last step but one is the
  /// answer, so CG starts from that and stops at once.
  void solve_mass_iteratively() {
    ST transformation = nullptr;
    KSP solver = nullptr;
    PC preconditioner = nullptr;
    check(EPSGetST(eps_, &transformation));
    check(STGetKSP(transformation, &solver));
    check(KSPGetPC(solver, &preconditioner));
    check(KSPSetType(solver, KSPCG));
    check(KSPSetTolerances(solver, 1e-11, 1e-300, PETSC_DEFAULT, PETSC_DEFAULT));
    check(PCSetType(preconditioner, PCJACOBI));
    check(KSPSetInitialGuessNonzero(solver, PETSC_TRUE));
    const auto guess = [](KSP /*solver*/, Vec /*right*/, Vec solution, void* answer) {
      return VecCopy(static_cast<Vec>(answer), solution);
    };
    check(KSPSetPreSolve(solver, guess, other_work_.get()));
  }

  const Gaussian& gaussian_;
  Handle<Vec> work_;
  Handle<Vec> other_work_;
  Handle<EPS> eps_;
};

/// Makes the vectors orthonormal in M, and replaces any that depend on the others.
void orthonormalise_in(Mat mass, Columns vectors) {
  start_slepc();
  const Handle<Mat> dense = dense_view(comm_of(mass), vectors);
  Handle<BV> basis;
  check(BVCreateFromMat(dense, basis.put()));
  check(BVSetFromOptions(basis));
  check(BVSetMatrix(basis, mass, PETSC_FALSE));
  for (PetscInt column = 0; column < vectors.count; ++column) {
    check(BVOrthonormalizeColumn(basis, column, PETSC_TRUE, nullptr, nullptr));
  }
  Handle<Mat> result;
  check(BVCreateMat(basis, result.put()));
  copy(ReadAccess(result), vectors);
}

}  // namespace

DenseMatrix deviations(const Gaussian& gaussian, std::uint64_t seed, std::uint64_t first,
                       PetscInt count) {
  const ReadAccess mean(gaussian.mean());
  DenseMatrix result(mean.rows, count);
  parts_of(gaussian).draw(seed, first, result.all());
  add_to_each(-1, mean, result.all());
  return result;
}

void add_eigenpairs(const Gaussian& gaussian, PetscInt count, const std::string& prefix,
                    Eigenpairs& pairs) {
  Eigensolver solver(gaussian, pairs, count, 1e-9);
  check(EPSSetOptionsPrefix(solver.get(), prefix.c_str()));
  blame_input("the eigensolver's options cannot be used",
              [&] { check(EPSSetFromOptions(solver.get())); });
  const PetscInt known = count_of(pairs.values);
  std::vector<double> values = pairs.values;
  for (PetscInt found = solver.solve(), i = 0; i < found; ++i) values.push_back(solver.value(i));

  Eigenpairs merged{{}, DenseMatrix(local_rows_of(gaussian.mass()), count_of(values))};
  for (const PetscInt source : sequence_of(values, std::greater<>())) {
    const Columns place = merged.vectors.all().slice(count_of(merged.values), 1);
    merged.values.push_back(values[source]);
    source < known ? copy(pairs.vectors.all().slice(source, 1), place)
                   : solver.copy_vector(source - known, place);
  }
  pairs = std::move(merged);
}

double largest_missing_eigenvalue(const Gaussian& gaussian, const Eigenpairs& pairs) {
  // The pairs may hold all the variance, as when most entries belong to other fields.
  MPI_Comm comm = comm_of(gaussian.mass());
  const DenseMatrix start = deviations(gaussian, start_seed, pairs.values.size(), 1);
  const DenseMatrix weighted = applied(gaussian.mass(), start);
  const std::vector<double> known = inner_products(comm, pairs.vectors, weighted).entries();
  if (inner_product(known, known) > (1 - 1e-13) * inner_products(comm, start, weighted)(0, 0))
    return 0;

  Eigensolver solver(gaussian, pairs, 1, 1e-3);
  solver.solve();
  return solver.value(0);
}

Eigenpairs randomized_eigenpairs(const Gaussian& gaussian, PetscInt count) {
  Mat mass = gaussian.mass();
  DenseMatrix basis = applied(
      gaussian.covariance(), applied(mass, deviations(gaussian, start_seed, 0, count).all()).all());
  orthonormalise_in(mass, basis.all());
  const DenseMatrix weighted = applied(mass, basis.all());
  DenseMatrix small = inner_products(comm_of(mass), weighted.all(),
                                     applied(gaussian.covariance(), weighted.all()).all());
  Eigenpairs pairs{diagonalise(small), DenseMatrix(basis.rows(), count)};
  multiply(basis.all(), small.all(), pairs.vectors.all());
  return pairs;
}

}  // namespace whittle
