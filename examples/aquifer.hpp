// The forward model of examples/permeability.cpp, and its derivatives. The pressure p solves
// -div(exp(m) grad p) + p = wells by linear elements, where m is the log-permeability.
#pragma once

#include <petscdmplex.h>
#include <whittle/whittle.hpp>

#include <array>
#include <cmath>
#include <vector>

#include "example.hpp"

namespace example {

class Aquifer {
 public:
  using Vector = whittle::Handle<Vec>;

  Aquifer(DM dm, Mat mass) : dm_(dm), mass_(mass) {
    const Vector wells = whittle::nodal_values(dm, [](const std::array<double, 3>& at) {
      return 40 * std::sin(2 * M_PI * at[0]) * std::cos(M_PI * at[1]) + 20 * (at[1] - 0.5);
    });
    require(VecDuplicate(wells, load_.put()));
    require(MatMult(mass_, wells, load_));
    require(DMCreateMatrix(dm, matrix_.put()));
    require(MatSetOption(matrix_, MAT_SYMMETRIC, PETSC_TRUE));
    require(MatSetOption(matrix_, MAT_SYMMETRY_ETERNAL, PETSC_TRUE));
    require(KSPCreate(PETSC_COMM_WORLD, solver_.put()));
    require(KSPSetType(solver_, KSPPREONLY));
    PC factor = nullptr;
    require(KSPGetPC(solver_, &factor));
    require(PCSetType(factor, PCCHOLESKY));
    PetscBool has_cholmod = PETSC_FALSE;  // It is the faster, but works on one rank only.
    require(MatGetFactorAvailable(matrix_, MATSOLVERCHOLMOD, MAT_FACTOR_CHOLESKY, &has_cholmod));
    require(PCFactorSetMatSolverType(factor, has_cholmod ? MATSOLVERCHOLMOD : MATSOLVERMUMPS));
    read_cells();
  }

  /// The pressure for a field, about which the derivatives are then taken.
  Vec solve(Vec field) {
    const std::vector<double> values = with_ghosts(field);
    require(MatZeroEntries(matrix_));
    for (Cell& cell : cells_) {
      cell.permeability = std::exp(cell.mean_of(values));
      std::array<double, 9> stiffness = cell.laplacian;
      for (double& entry : stiffness) entry *= cell.permeability;
      require(MatSetValuesLocal(matrix_, 3, cell.corners.data(), 3, cell.corners.data(),
                                stiffness.data(), ADD_VALUES));
    }
    require(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY));
    require(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY));
    require(MatAXPY(matrix_, 1, mass_, SUBSET_NONZERO_PATTERN));
    require(KSPSetOperators(solver_, matrix_, matrix_));
    pressure_ = inverse(load_);
    return pressure_;
  }

  /// That of the latest field.
  Vec pressure() const { return pressure_; }

  /// The change of the pressure in a direction.
  Vector tangent(Vec direction) const {
    const std::vector<double> change = with_ghosts(direction);
    return inverse(assemble([&](const Cell& cell, const Triple& flux) {
      const double mean = cell.mean_of(change);
      return Triple{-mean * flux[0], -mean * flux[1], -mean * flux[2]};
    }));
  }

  /// The transpose of that, by the adjoint equation.
  Vector adjoint(Vec weights) const {
    const std::vector<double> multiplier = with_ghosts(inverse(weights));
    return assemble([&](const Cell& cell, const Triple& flux) {
      double share = 0;
      for (int i = 0; i < 3; ++i) share -= multiplier[cell.corners[i]] * flux[i] / 3;
      return Triple{share, share, share};
    });
  }

 private:
  using Triple = std::array<double, 3>;

  struct Cell {
    std::array<PetscInt, 3> corners;  ///< Entries of the DM's local vectors.
    std::array<double, 9> laplacian;
    double permeability;

    double mean_of(const std::vector<double>& values) const {
      return (values[corners[0]] + values[corners[1]] + values[corners[2]]) / 3;
    }
  };

  void read_cells() {
    DM geometry = nullptr;
    Vec coordinates = nullptr;
    PetscSection section = nullptr;
    PetscInt count = 0;
    require(DMGetCoordinateDM(dm_, &geometry));
    require(DMGetCoordinatesLocal(dm_, &coordinates));
    require(DMGetLocalSection(dm_, &section));
    require(DMPlexGetHeightStratum(dm_, 0, nullptr, &count));
    cells_.resize(count);
    for (PetscInt index = 0; index < count; ++index) {
      Cell& cell = cells_[index];
      PetscInt size = 0;
      PetscInt* entries = nullptr;
      require(DMPlexGetClosureIndices(dm_, section, section, index, PETSC_TRUE, &size, &entries,
                                      nullptr, nullptr));
      cell.corners = {entries[0], entries[1], entries[2]};
      require(DMPlexRestoreClosureIndices(dm_, section, section, index, PETSC_TRUE, &size, &entries,
                                          nullptr, nullptr));
      std::array<double, 6> at{};
      double* data = at.data();
      size = 6;
      require(DMPlexVecGetClosure(geometry, nullptr, coordinates, index, &size, &data));
      const Triple dx{at[4] - at[2], at[0] - at[4], at[2] - at[0]};
      const Triple dy{at[5] - at[3], at[1] - at[5], at[3] - at[1]};
      const double area = std::abs(dx[0] * dy[1] - dx[1] * dy[0]) / 2;
      for (int i = 0; i < 9; ++i)
        cell.laplacian[i] = (dx[i / 3] * dx[i % 3] + dy[i / 3] * dy[i % 3]) / (4 * area);
    }
  }

  std::vector<double> with_ghosts(Vec global) const {
    Vector local;
    require(DMCreateLocalVector(dm_, local.put()));
    require(DMGlobalToLocal(dm_, global, INSERT_VALUES, local));
    return entries_of(local);
  }

  Vector inverse(Vec right) const {
    Vector solution;
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    require(VecDuplicate(right, solution.put()));
    require(KSPSolve(solver_, right, solution));
    require(KSPGetConvergedReason(solver_, &reason));
    if (reason < 0) throw whittle::ModelFailure("the pressure has no solution");
    return solution;
  }

  /// Sums `term` of each cell and its stiffness times the pressure.
  template <class Term>
  Vector assemble(const Term& term) const {
    const std::vector<double> pressures = with_ghosts(pressure_);
    Vector sums;
    require(DMCreateLocalVector(dm_, sums.put()));
    for (const Cell& cell : cells_) {
      Triple flux{};
      for (int i = 0; i < 9; ++i)
        flux[i / 3] += cell.permeability * cell.laplacian[i] * pressures[cell.corners[i % 3]];
      require(VecSetValues(sums, 3, cell.corners.data(), term(cell, flux).data(), ADD_VALUES));
    }
    Vector result;
    require(DMCreateGlobalVector(dm_, result.put()));
    require(DMLocalToGlobal(dm_, sums, ADD_VALUES, result));
    return result;
  }

  DM dm_;
  Mat mass_;
  std::vector<Cell> cells_;
  Vector load_;
  Vector pressure_;
  whittle::Handle<Mat> matrix_;
  whittle::Handle<KSP> solver_;
};

}  // namespace example
