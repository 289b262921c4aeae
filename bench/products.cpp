// Times a prior's products after set-up, through PETSc's interface.
// Usage: bench_products -mesh square:512 [-prior_* options]
#include <whittle/whittle.hpp>

#include "timing.hpp"

namespace {

using bench::print;
using bench::require;
using bench::seconds;
using whittle::Handle;

void run() {
  constexpr PetscInt columns = 64;
  const whittle::Prior prior(whittle::load_mesh(PETSC_COMM_WORLD, bench::mesh_option()));
  const Handle<Vec> input = prior.create_vector();
  const Handle<Vec> output = prior.create_vector();
  prior.noise(0, 0, input);
  print("covariance", seconds(4, [&] { require(MatMult(prior.covariance(), input, output)); }));
  print("precision", seconds(6, [&] { require(MatMult(prior.precision(), output, input)); }));

  PetscInt rows = 0;
  Handle<Mat> block;
  Handle<Mat> product;
  require(VecGetLocalSize(input, &rows));
  require(MatCreateDense(PETSC_COMM_WORLD, rows, PETSC_DECIDE, PETSC_DETERMINE, columns, nullptr,
                         block.put()));
  require(MatSetRandom(block, nullptr));
  require(MatMatMult(prior.covariance(), block, MAT_INITIAL_MATRIX, PETSC_DEFAULT, product.put()));
  print("column", seconds(3, [&] { require(MatProductNumeric(product)); }) / columns);
}

}  // namespace

int main(int count, char** words) {
  return example::with_petsc(count, words, &run);
}
