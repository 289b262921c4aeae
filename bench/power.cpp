// Times A^-s on white noise, or with -smooth on a cosine, and prints the prior's view.
// Usage: bench_power -mesh square:512 -power 0.5 [-smooth] [-prior_* options]
#include <whittle/whittle.hpp>

#include <array>
#include <cmath>

#include "timing.hpp"

namespace {

PetscErrorCode run() {
  double power = 0.5;
  PetscBool smooth = PETSC_FALSE;
  PetscCall(PetscOptionsGetReal(nullptr, nullptr, "-power", &power, nullptr));
  PetscCall(PetscOptionsGetBool(nullptr, nullptr, "-smooth", &smooth, nullptr));

  whittle::PriorParameters parameters;
  parameters.alpha = 100;
  parameters.boundary = whittle::Boundary::neumann;
  parameters.normalize = false;
  parameters.solver = whittle::Solver::direct;
  parameters.mean = [](const std::array<double, 3>& at) {
    return std::cos(2 * M_PI * at[0]) * std::cos(2 * M_PI * at[1]);
  };
  const whittle::Prior prior(whittle::load_mesh(PETSC_COMM_WORLD, bench::mesh_option()),
                             parameters);
  const whittle::Handle<Mat> inverse_power = prior.inverse_operator_power(power);
  const whittle::Handle<Vec> input = prior.create_vector();
  const whittle::Handle<Vec> output = prior.create_vector();
  prior.noise(0, 0, input);
  if (smooth) PetscCall(VecCopy(prior.mean(), input));

  // The first product includes the set-up.
  for (const char* name : {"first", "second", "third"}) {
    bench::print(name,
                 bench::seconds(1, [&] { bench::require(MatMult(inverse_power, input, output)); }));
  }
  double bytes = 0;
  PetscCall(PetscMemoryGetCurrentUsage(&bytes));
  prior.view();
  return PetscPrintf(PETSC_COMM_WORLD, "gigabytes: %g\n", bytes / 1e9);
}

}  // namespace

int main(int count, char** words) {
  return example::with_petsc(count, words, [] { example::require(run()); });
}
