// The statistical finite element method for -div(a grad u) = f with a random f: its convergence in
// the Wasserstein distance, and its conditioning on sensors.
// Try: build/examples/example_statfem -cells 200
#include <cmath>

#include "example.hpp"

namespace {

using example::require;
using whittle::Handle;
using Point = std::array<double, 3>;

struct Model {
  explicit Model(PetscInt cells)
      : dm(whittle::load_mesh(PETSC_COMM_WORLD, "square:" + std::to_string(cells))),
        solution(
            whittle::EllipticProblem(dm, [](const Point& at) {
              return 1 + at[0] * at[1];
            }).solution(whittle::Prior(dm, {/*sigma=*/4, /*range=*/0.8, /*nu=*/3, /*mean=*/10}))) {}

  Handle<DM> dm;
  whittle::Gaussian solution;
};

/// Each coarse solution is interpolated to the finest mesh, and compared there.
void show_convergence() {
  const Model finest(32);
  Handle<Mat> interpolation;
  double previous = INFINITY;
  require(PetscPrintf(PETSC_COMM_WORLD, "| cells | distance | square-root bound | truncation |\n"));
  for (const PetscInt cells : {4, 8, 16}) {
    const Model coarse(cells);
    interpolation = whittle::interpolation(coarse.dm, finest.dm);
    const whittle::Distance distance = whittle::distance(
        whittle::push_forward(coarse.solution, interpolation, finest.solution.mass()),
        finest.solution);
    require(PetscPrintf(PETSC_COMM_WORLD, "| %d² | %.3e | %.3e | %g |\n", static_cast<int>(cells),
                        distance.wasserstein, distance.square_root_bound, distance.error_bound));
    example::expect(distance.wasserstein < previous / 3, "the distance falls at second order");
    previous = distance.wasserstein;
  }
}

void show_conditioning(PetscInt cells) {
  constexpr double noise = 0.002;
  const Model model(cells);
  const Handle<Mat> sensors = whittle::point_values(model.dm, example::sensor_grid(5, 4));
  const Handle<Vec> truth = model.solution.create_vector();
  model.solution.sample(7, 0, truth);
  const whittle::Posterior posterior(model.solution,
                                     {sensors, whittle::observe(sensors, truth), {noise}});

  const Handle<Mat> centre = whittle::point_values(model.dm, {{0.5, 0.5, 0}});
  const double before = std::sqrt(whittle::variance_of(model.solution, centre).front());
  const double after = std::sqrt(whittle::variance_of(posterior, centre).front());
  const double true_value = whittle::observe(centre, truth).front();
  const double estimate = whittle::observe(centre, posterior.mean()).front();
  require(PetscPrintf(PETSC_COMM_WORLD,
                      "at the centre: %.4f ± %.4f before, %.4f ± %.4f after; truly %.4f\n",
                      whittle::observe(centre, model.solution.mean()).front(), before, estimate,
                      after, true_value));
  example::expect(after < before / 10 && std::abs(estimate - true_value) < 4 * after,
                  "the sensors find the truth");
}

void run() {
  PetscInt cells = 40;
  require(PetscOptionsGetInt(nullptr, nullptr, "-cells", &cells, nullptr));
  show_convergence();
  show_conditioning(cells);
}

}  // namespace

int main(int count, char** words) {
  return example::with_petsc(count, words, &run);
}
