#include <catch2/catch.hpp>

#include "algebra/products.hpp"
#include "petsc/objects.hpp"
#include "solve/shifted_solvers.hpp"
#include "space/elements/linear.hpp"
#include "support/meshes.hpp"

using namespace whittle;
using namespace whittle::test;

namespace {

/// With lengths in a unit that is `size` times smaller.
Pencil pencil_on(const std::string& name, double size = 1) {
  const auto dm = carved(
      name, [](const Point&) { return true; },
      [&](const Point& point) { return size * wobble(point); });
  const LinearBasis basis(std::make_shared<Mesh>(dm));
  const Matrices matrices = basis.assemble({{PerCell<double>(3 / size)}, {}, size * size / 9});
  return {matrices.stiffness, matrices.mass, {0.5, 2.5}};
}

/// The padding holds NaN, as memory that was never written may.
DenseMatrix solved(ShiftedSolvers& solvers, double shift, const DenseMatrix& rights) {
  Block block;
  block.reshape(rights.rows(), Block::width_for(rights.columns()),
                static_cast<int>(rights.columns()));
  block.fill(NAN);
  DenseMatrix result = rights;
  for (std::size_t i = 0; i < rights.size(); ++i)
    block[i % rights.rows()][i / rights.rows()] = result.data()[i];
  solvers.solve(shift, block);
  for (std::size_t i = 0; i < rights.size(); ++i)
    result.data()[i] = block[i % rights.rows()][i / rights.rows()];
  return result;
}

}  // namespace

TEST_CASE("Multigrid solves blocks to double precision, in any units", "[solve][kernels]") {
  const auto [name, size] = GENERATE(
      table<std::string, double>({{"interval:2", 1}, {"square:40", 1e-25}, {"cube:11", 1e15}}));
  const Pencil pencil = pencil_on(name, size);
  ShiftedSolvers solvers(pencil, {"", name[0] == 'c' ? 3 : 2, false, nullptr});
  for (const double shift : {0.0, 3.0, 1e5}) {
    for (const int count : {1, 5, 16}) {
      CAPTURE(name, shift, count);
      const Dense solutions = random_dense(local_rows_of(pencil.mass()), count, count);
      const Dense rights =
          applied(pencil.stiffness(), solutions) + shift * applied(pencil.mass(), solutions);
      CHECK(error_of(gathered(PETSC_COMM_WORLD, solved(solvers, shift, rights)),
                     gathered(PETSC_COMM_WORLD, solutions)) < 1e-7);
    }
  }
  CHECK(solvers.most_iterations() < 25);
}

TEST_CASE("A block's vectors do not affect each other", "[solve][leaks]") {
  const Pencil pencil = pencil_on("square:30");
  ShiftedSolvers solvers(pencil, {"", 2, false, nullptr});
  const Dense plain = random_dense(local_rows_of(pencil.mass()), 4, 1);
  const Dense scales = diagonal_matrix({1, 0, 1e-200, 1e200});
  const Dense mixed = solved(solvers, 0, plain * scales) * diagonal_matrix({1, 1, 1e200, 1e-200});
  CHECK(error_of(gathered(PETSC_COMM_WORLD, mixed),
                 gathered(PETSC_COMM_WORLD,
                          solved(solvers, 0, plain) * diagonal_matrix({1, 0, 1, 1}))) < 1e-12);
}

TEST_CASE("A block that fails to converge, or is not finite, is an error", "[solve]") {
  const Pencil pencil = pencil_on("square:30");
  ShiftedSolvers solvers(pencil, {"", 2, false, nullptr});
  Dense rights = random_dense(local_rows_of(pencil.mass()), 4, 1);
  check(KSPSetTolerances(solvers.solver_for(0).ksp(), 1e-9, PETSC_DEFAULT, PETSC_DEFAULT, 2));
  CHECK_THROWS_WITH(solved(solvers, 0, rights), Catch::Contains("DIVERGED_ITS"));
  rights(0, 2) = NAN;
  CHECK_THROWS_WITH(solved(solvers, 0, rights), Catch::Contains("NANORINF"));
}
