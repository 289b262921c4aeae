// A nonlinear inverse problem to copy from: the log-permeability m of a leaky aquifer, from
// pressures p with -div(exp(m) grad p) + p = wells. TAO's Newton-CG finds the most probable m, with
// the prior's precision as regulariser and its covariance as preconditioner.
// Try: mpiexec -n 2 build/examples/example_permeability -cells 32 -tao_monitor
#include <petscdmplex.h>
#include <whittle/whittle.hpp>

#include <cmath>
#include <string>

#include "example.hpp"

namespace {

using example::require;
using whittle::Handle;

/// The forward model and its derivatives. Replace this with your own.
class Aquifer {
 public:
  Aquifer(DM dm, const whittle::Prior& prior) : dm_(dm), mass_(prior.mass()) {
    const Handle<Vec> wells = whittle::nodal_values(dm, [](const std::array<double, 3>& at) {
      return 40 * std::sin(2 * M_PI * at[0]) * std::cos(M_PI * at[1]) + 20 * (at[1] - 0.5);
    });
    require(VecDuplicate(prior.mean(), load_.put()));
    require(MatMult(mass_, wells, load_));
    require(DMCreateMatrix(dm, matrix_.put()));
    require(KSPCreate(PETSC_COMM_WORLD, solver_.put()));
    require(KSPSetType(solver_, KSPPREONLY));
    PC factor = nullptr;
    require(KSPGetPC(solver_, &factor));
    require(PCSetType(factor, PCCHOLESKY));
    require(PCFactorSetMatSolverType(factor, MATSOLVERMUMPS));
    require(KSPSetErrorIfNotConverged(solver_, PETSC_TRUE));
  }

  /// The pressure for a field, about which the derivatives are then taken.
  Vec solve(Vec field) {
    field_ = local(field);
    require(MatZeroEntries(matrix_));
    for_cells([&](PetscInt cell, const Element& stiffness) {
      require(
          DMPlexMatSetClosure(dm_, nullptr, nullptr, matrix_, cell, stiffness.data(), ADD_VALUES));
    });
    require(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY));
    require(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY));
    require(MatAXPY(matrix_, 1, mass_, SUBSET_NONZERO_PATTERN));
    require(KSPSetOperators(solver_, matrix_, matrix_));
    pressure_ = inverse(load_);
    return pressure_;
  }

  /// The change of the pressure in a direction.
  Handle<Vec> tangent(Vec direction) {
    return inverse(assemble(direction, [](const Triple& change, const Triple& flux) {
      const double mean = (change[0] + change[1] + change[2]) / 3;
      return Triple{-mean * flux[0], -mean * flux[1], -mean * flux[2]};
    }));
  }

  /// The transpose of that, by the adjoint equation.
  Handle<Vec> adjoint(Vec weights) {
    return assemble(inverse(weights), [](const Triple& multiplier, const Triple& flux) {
      const double share =
          -(multiplier[0] * flux[0] + multiplier[1] * flux[1] + multiplier[2] * flux[2]) / 3;
      return Triple{share, share, share};
    });
  }

 private:
  using Triple = std::array<double, 3>;
  using Element = std::array<double, 9>;

  Handle<Vec> local(Vec global) const {
    Handle<Vec> result;
    require(DMCreateLocalVector(dm_, result.put()));
    require(DMGlobalToLocal(dm_, global, INSERT_VALUES, result));
    return result;
  }

  Triple corners(Vec local_vector, PetscInt cell) const {
    Triple values{};
    PetscInt size = 3;
    double* data = values.data();
    require(DMPlexVecGetClosure(dm_, nullptr, local_vector, cell, &size, &data));
    return values;
  }

  Handle<Vec> inverse(Vec right) const {
    Handle<Vec> solution;
    require(VecDuplicate(right, solution.put()));
    require(KSPSolve(solver_, right, solution));
    return solution;
  }

  /// Calls `work` with each cell's stiffness matrix, whose permeability is exp(the mean of m).
  template <class Work>
  void for_cells(const Work& work) const {
    DM geometry = nullptr;
    Vec coordinates = nullptr;
    PetscInt cells = 0;
    require(DMGetCoordinateDM(dm_, &geometry));
    require(DMGetCoordinatesLocal(dm_, &coordinates));
    require(DMPlexGetHeightStratum(dm_, 0, nullptr, &cells));
    for (PetscInt cell = 0; cell < cells; ++cell) {
      std::array<double, 6> at{};
      PetscInt size = 6;
      double* data = at.data();
      require(DMPlexVecGetClosure(geometry, nullptr, coordinates, cell, &size, &data));
      const Triple dx{at[4] - at[2], at[0] - at[4], at[2] - at[0]};
      const Triple dy{at[5] - at[3], at[1] - at[5], at[3] - at[1]};
      const Triple m = corners(field_, cell);
      const double factor =
          std::exp((m[0] + m[1] + m[2]) / 3) / (2 * std::abs(dx[0] * dy[1] - dx[1] * dy[0]));
      Element stiffness{};
      for (int i = 0; i < 9; ++i)
        stiffness[i] = factor * (dx[i / 3] * dx[i % 3] + dy[i / 3] * dy[i % 3]);
      work(cell, stiffness);
    }
  }

  /// Sums `term` of a vector's corner values and each cell's stiffness times the pressure.
  template <class Term>
  Handle<Vec> assemble(Vec vector, const Term& term) const {
    const Handle<Vec> values = local(vector);
    const Handle<Vec> pressure = local(pressure_);
    Handle<Vec> sums;
    require(DMCreateLocalVector(dm_, sums.put()));
    for_cells([&](PetscInt cell, const Element& stiffness) {
      const Triple p = corners(pressure, cell);
      Triple flux{};
      for (int i = 0; i < 9; ++i) flux[i / 3] += stiffness[i] * p[i % 3];
      require(DMPlexVecSetClosure(dm_, nullptr, sums, cell,
                                  term(corners(values, cell), flux).data(), ADD_VALUES));
    });
    Handle<Vec> result;
    require(DMCreateGlobalVector(dm_, result.put()));
    require(DMLocalToGlobal(dm_, sums, ADD_VALUES, result));
    return result;
  }

  DM dm_;
  Mat mass_;
  Handle<Vec> load_;
  Handle<Vec> field_;
  Handle<Vec> pressure_;
  Handle<Mat> matrix_;
  Handle<KSP> solver_;
};

/// Along a sample, against a central difference.
double gradient_error(const whittle::Prior& prior, const whittle::Misfit& misfit) {
  constexpr double step = 1e-5;
  const Handle<Vec> direction = prior.create_vector();
  const Handle<Vec> field = prior.create_vector();
  const Handle<Vec> gradient = prior.create_vector();
  prior.sample(1, 0, direction);
  const auto value_at = [&](double distance) {
    require(VecWAXPY(field, distance, direction, prior.mean()));
    return misfit.value_and_gradient(field, gradient);
  };
  const double difference = (value_at(step) - value_at(-step)) / (2 * step);
  value_at(0);
  double slope = 0;
  require(VecDot(gradient, direction, &slope));
  return std::abs(difference / slope - 1);
}

struct Effort {
  PetscInt newton_steps;
  double cg_per_step;
};

Effort estimate(PetscInt cells) {
  constexpr double noise = 0.01;
  const Handle<DM> dm = whittle::load_mesh(PETSC_COMM_WORLD, "square:" + std::to_string(cells));
  const whittle::Prior prior(dm, {/*sigma=*/1, /*range=*/0.5});
  const Handle<Mat> sensors = whittle::point_values(dm, example::sensor_grid(6, 6));
  Aquifer aquifer(dm, prior);

  const Handle<Vec> truth = whittle::nodal_values(dm, [](const std::array<double, 3>& at) {
    return std::sin(4 * at[0] + 1) * std::cos(5 * at[1]);
  });
  Handle<Vec> data;
  Handle<Vec> residual;
  require(MatCreateVecs(sensors, nullptr, data.put()));
  require(VecDuplicate(data, residual.put()));
  require(MatMult(sensors, aquifer.solve(truth), data));

  const Handle<Vec> weights = prior.create_vector();
  const auto pull_back = [&](Vec result) {
    require(MatMultTranspose(sensors, residual, weights));
    require(VecAXPBY(result, 1 / (noise * noise), 0, aquifer.adjoint(weights)));
  };
  whittle::Misfit misfit;
  misfit.value_and_gradient = [&](Vec field, Vec gradient) {
    double length = 0;
    require(MatMult(sensors, aquifer.solve(field), residual));
    require(VecAXPY(residual, -1, data));
    require(VecNorm(residual, NORM_2, &length));
    pull_back(gradient);
    return length * length / (2 * noise * noise);
  };
  misfit.hessian_product = [&](Vec direction, Vec product) {
    require(MatMult(sensors, aquifer.tangent(direction), residual));
    pull_back(product);
  };
  const double error = gradient_error(prior, misfit);

  // Whittle's part is the one call.
  const Handle<Vec> field = prior.create_vector();
  Handle<Tao> tao;
  require(TaoCreate(PETSC_COMM_WORLD, tao.put()));
  require(TaoSetSolution(tao, field));
  whittle::set_up_map_estimate(tao, prior, misfit);
  require(TaoSetTolerances(tao, 1e-3, 0, 0));
  require(TaoSetFromOptions(tao));
  require(TaoSolve(tao));

  PetscInt newton = 0;
  PetscInt cg = 0;
  double objective = 0;
  TaoConvergedReason reason = TAO_CONTINUE_ITERATING;
  require(TaoGetSolutionStatus(tao, &newton, &objective, nullptr, nullptr, nullptr, &reason));
  require(TaoGetLinearSolveIterations(tao, &cg));
  require(PetscPrintf(PETSC_COMM_WORLD, "| %d² | %.0e | %d | %d | %.3f |\n",
                      static_cast<int>(cells), error, static_cast<int>(newton),
                      static_cast<int>(cg), objective));
  example::expect(error < 1e-6, "the gradient agrees with differences");
  example::expect(reason > 0, "TAO converges");
  return {newton, static_cast<double>(cg) / newton};
}

void run() {
  PetscInt cells = 12;
  require(PetscOptionsGetInt(nullptr, nullptr, "-cells", &cells, nullptr));
  require(PetscPrintf(PETSC_COMM_WORLD, "| cells | gradient error | Newton | CG | objective |\n"));
  const Effort coarsest = estimate(cells);
  for (const int factor : {2, 4, 8}) {
    const Effort finer = estimate(factor * cells);
    // The fifth step ends close to the tolerance, so rounding decides whether a sixth follows.
    example::expect(finer.newton_steps <= coarsest.newton_steps + 1 &&
                        finer.cg_per_step < 1.3 * coarsest.cg_per_step,
                    "refinement does not add iterations");
  }
}

}  // namespace

int main(int count, char** words) {
  return example::with_petsc(count, words, &run);
}
