#include <catch2/catch.hpp>

#include <random>

#include "algebra/products.hpp"
#include "petsc/objects.hpp"
#include "solve/cholesky/cholesky.hpp"
#include "solve/pencil.hpp"
#include "space/elements/linear.hpp"
#include "support/meshes.hpp"

using namespace whittle;
using namespace whittle::test;

namespace {

Matrices serial_matrices(const std::string& name) {
  return LinearBasis(std::make_shared<Mesh>(load_mesh(PETSC_COMM_SELF, name)))
      .assemble({{PerCell<double>(3.0)}, {}, 1.0 / 9});
}

template <class Work>
Dense through_block(const Dense& input, const Work& work) {
  Block block;
  block.reshape(input.rows(), Block::width_for(input.columns()), static_cast<int>(input.columns()));
  block.fill(0);
  Dense output = input;
  for (PetscInt i = 0; i < input.rows(); ++i) {
    for (PetscInt j = 0; j < input.columns(); ++j) block[i][j] = input(i, j);
  }
  work(block);
  for (PetscInt i = 0; i < input.rows(); ++i) {
    for (PetscInt j = 0; j < input.columns(); ++j) output(i, j) = block[i][j];
  }
  return output;
}

void check_polynomials(Mat mass, const Interval& spectrum, PetscInt columns) {
  Pencil pencil(mass, mass, spectrum);
  const Dense x = random_dense(rows_of(mass), columns, 7);
  const Dense weighted = applied(mass, x);
  const auto root_twice = [&](Block& block) {
    pencil.apply_root_transpose(block);
    pencil.apply_root(block);
  };
  CHECK(error_of(through_block(x, root_twice), weighted) < 1e-9);
  CHECK(error_of(through_block(weighted, [&](Block& block) { pencil.apply_mass_inverse(block); }),
                 x) < 1e-11);
}

}  // namespace

TEST_CASE("A factor solves blocks of every width", "[solve][kernels]") {
  const Matrices matrices = serial_matrices(GENERATE("interval:1", "square:17", "cube:10"));
  Cholesky cholesky(matrices.stiffness, matrices.mass, Ordering::nested_dissection);
  cholesky.factorise(0.5);
  const Dense matrix = dense_of(matrices.stiffness) + 0.5 * dense_of(matrices.mass);
  for (const int count : {1, 5, 32}) {
    const Dense solution = random_dense(matrix.rows(), count, count);
    CHECK(error_of(through_block(matrix * solution, [&](Block& block) { cholesky.solve(block); }),
                   solution) < 1e-12);
  }
}

// Two rows to a block, of opposite signs. The cube's largest panels are beyond our own kernels.
TEST_CASE("A signed factor solves and inverts a quasi-definite matrix", "[solve][kernels]") {
  const Matrices matrices = serial_matrices(GENERATE("interval:5", "square:9", "cube:9"));
  const Dense stiffness = dense_of(matrices.stiffness);
  const Dense mass = dense_of(matrices.mass);
  const PetscInt rows = mass.rows();
  SymmetricPattern pattern;
  for (PetscInt i = 0; i < rows; ++i) {
    for (PetscInt j = 0; j < rows; ++j) {
      if (mass(i, j) != 0) pattern.columns.push_back(j);
    }
    pattern.starts.push_back(count_of(pattern.columns));
  }
  const auto for_each_block = [&](const auto& visit) {
    for (PetscInt i = 0; i < rows; ++i) {
      for (auto at = pattern.starts[i]; at < pattern.starts[i + 1]; ++at)
        visit(i, static_cast<PetscInt>(pattern.columns[at]));
    }
  };

  SignedFactor factor(std::make_shared<Supernodes>(pattern, Ordering::nested_dissection));
  const auto assemble = [&](std::vector<double> signs) {
    factor.clear(std::move(signs));
    for_each_block([&](PetscInt i, PetscInt j) {
      const Columns block = factor.block(i, j);
      block[0][0] = -stiffness(i, j);
      block[0][1] = block[1][0] = block[1][1] = stiffness(i, j);
    });
  };
  assemble({1, 1});
  CHECK_FALSE(factor.factorise());
  assemble({-1, 1});
  REQUIRE(factor.factorise());

  // The inverse of [-K K; K K] is [-1 1; 1 1] times half that of K.
  const Dense half = 0.5 * power_of(stiffness, -1);
  std::vector<double> solution(std::size_t{2} * rows, 0.0);
  solution[0] = 1;
  factor.solve({solution.data(), 1, 2 * rows, 1});
  factor.invert();
  double error = 0;
  for (PetscInt i = 0; i < rows; ++i) {
    const double* pair = &solution[std::size_t{2} * i];
    error = std::max({error, std::abs(pair[0] + half(i, 0)), std::abs(pair[1] - half(i, 0))});
  }
  for_each_block([&](PetscInt i, PetscInt j) {
    const Columns block = factor.block(i, j);
    error = std::max({error, std::abs(block[0][0] + half(i, j)), std::abs(block[0][1] - half(i, j)),
                      std::abs(block[1][1] - half(i, j))});
  });
  CHECK(error < 1e-11 * half(0, 0));
  CHECK((rows < 1000 || factor.supernodes().greatest_height() > 100));
}

TEST_CASE("Selected inversion gives the inverse on the matrix's pattern", "[solve][kernels]") {
  const Matrices matrices = serial_matrices(GENERATE("interval:30", "square:15", "cube:7"));
  Cholesky cholesky(matrices.stiffness, matrices.mass, Ordering::minimum_degree);
  const SelectedInverse selected = cholesky.selected_inverse(0);
  const Dense mass = dense_of(matrices.mass);
  const Dense inverse = power_of(dense_of(matrices.stiffness), -1);
  Dense actual = inverse;
  for (PetscInt i = 0; i < mass.rows(); ++i) {
    for (PetscInt j = 0; j < mass.rows(); ++j)
      actual(i, j) = mass(i, j) != 0 ? selected(i, j) : inverse(i, j);
  }
  CHECK(error_of(actual, inverse) < 1e-11);
}

TEST_CASE("Polynomials give the mass matrix's root and inverse", "[solve][kernels]") {
  const Matrices matrices = serial_matrices("cube:4");
  check_polynomials(matrices.mass, {0.5, 2.5}, GENERATE(1, 20));
}

TEST_CASE("The polynomials hold on a long, scrambled mesh", "[solve][kernels]") {
  const Matrices ordered = serial_matrices("square:70");
  const PetscInt rows = rows_of(ordered.mass);
  std::vector<PetscInt> order(rows);
  std::iota(order.begin(), order.end(), 0);
  std::shuffle(order.begin(), order.end(), std::mt19937(5));
  Handle<IS> permutation;
  Handle<Mat> mass;
  check(ISCreateGeneral(PETSC_COMM_SELF, rows, order.data(), PETSC_USE_POINTER, permutation.put()));
  check(ISSetPermutation(permutation));
  check(MatPermute(ordered.mass, permutation, permutation, mass.put()));
  check_polynomials(mass, {0.5, 2}, GENERATE(1, 7, 32));
}
