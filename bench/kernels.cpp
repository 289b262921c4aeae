// Times the hot kernels, and the limits of the machine that they run against.
// Usage: bench_kernels -mesh square:512
#include <whittle/mesh.hpp>

#include "algebra/blas.hpp"
#include "algebra/simd.hpp"
#include "matern/noise.hpp"
#include "petsc/objects.hpp"
#include "solve/cholesky/cholesky.hpp"
#include "solve/multigrid/block_cg.hpp"
#include "solve/multigrid/boomeramg.hpp"
#include "solve/pencil.hpp"
#include "space/elements/linear.hpp"
#include "timing.hpp"

namespace whittle {
namespace {

using bench::print;
using bench::seconds;

double bytes_read_per_second() {
  constexpr PetscInt rows = 4'000'000;
  Block block;
  block.reshape(rows, Block::widest, Block::widest);
  block.fill(1);
  const auto sum_rows = [&](auto sum) {
    auto term = sum;
    for (std::size_t at = 0; at < block.size(); at += sum.size) {
      term.load(block.data() + at);
      sum.add(1, term);
    }
    sum.store(block.data());
  };
  return static_cast<double>(sizeof(double) * block.size()) /
         seconds(5, [&] { vectorised(sum_rows); });
}

double gemm_flops_per_second() {
  constexpr int n = 2000;
  const std::vector<double> factor(std::size_t{n} * n, 1);
  std::vector<double> product(factor.size());
  return 2.0 * n * n * n / seconds(3, [&] {
           blas::gemm('N', 'N', n, n, n, 1, factor.data(), n, factor.data(), n, 0, product.data(),
                      n);
         });
}

/// Over the factor's columns, with the zeros that pad the supernodes.
double sum_of_lengths(const Supernodes& supernodes, int power) {
  double sum = 0;
  for (FactorIndex index = 0; index < supernodes.count(); ++index) {
    const Supernode node = supernodes[index];
    for (FactorIndex j = 0; j < node.width; ++j) sum += std::pow(node.height - j, power);
  }
  return sum;
}

/// For each of a block's vectors: one multigrid cycle, and one whole iteration of CG.
void time_multigrid(Mat matrix, int dimension) {
  constexpr int width = Cycle::block_width;
  constexpr PetscInt iterations = 8;
  const Cycle cycle(coarsen(matrix, dimension, 100));
  const PetscInt rows = rows_of(matrix);
  Cycle::Workspace workspace;
  std::fill_n(workspace.rights(rows, width), std::size_t{1} * rows * width, 1.0F);
  print("cycle", seconds(4, [&] { cycle.apply(width, workspace); }) / width);
  const SparseMatrix sparse(matrix);
  BlockCg solver;
  Block block;
  block.reshape(rows, width, width);
  print("iteration", seconds(3,
                             [&] {
                               block.fill(1);
                               solver.solve(sparse, cycle, {0, iterations}, block);
                             }) /
                         width / (iterations + 1));
}

void run() {
  print("bandwidth", bytes_read_per_second());
  print("gemm", gemm_flops_per_second());

  const LinearBasis basis(std::make_shared<Mesh>(load_mesh(PETSC_COMM_SELF, bench::mesh_option())));
  const Mesh& mesh = basis.mesh();
  const Matrices matrices = basis.assemble({{PerCell<double>(10.0)}, {}, 0.01});
  Cholesky cholesky(matrices.stiffness, matrices.mass,
                    mesh.dimension == 3 ? Ordering::nested_dissection : Ordering::minimum_degree);
  const int repeats = mesh.dimension == 3 ? 1 : 3;
  const double both = seconds(repeats, [&] { cholesky.selected_inverse(0); });
  const double factorisation = seconds(repeats, [&] { cholesky.factorise(0); });
  print("factorisation", factorisation);
  print("inversion", both - factorisation);
  print("factor_flops", sum_of_lengths(cholesky.supernodes(), 2));
  const auto [low, high] = *basis.mass_spectrum();
  Pencil pencil(matrices.stiffness, matrices.mass, {low, high});
  MatInfo info;
  check(MatGetInfo(matrices.mass, MAT_LOCAL, &info));
  print("rows", mesh.owned_count());
  print("matrix_entries", info.nz_used);
  print("factor_entries", sum_of_lengths(cholesky.supernodes(), 1));
  print("root_steps", pencil.root_degree());

  const std::vector<std::int64_t> keys = noise_keys(NoiseUse::modes, 0, mesh.owned_count());
  for (const int width : {1, Block::widest}) {
    const std::string suffix = width == 1 ? "_vector" : "_block";
    Block block;
    block.reshape(mesh.owned_count(), width, width);
    print("noise" + suffix, seconds(4, [&] { fill_with_noise(0, 0, keys, block); }) / width);
    print("root" + suffix, seconds(4, [&] { pencil.apply_root(block); }) / width);
    print("solve" + suffix, seconds(4, [&] { cholesky.solve(block); }) / width);
  }
  time_multigrid(matrices.stiffness, mesh.dimension);
}

}  // namespace
}  // namespace whittle

int main(int count, char** words) {
  return example::with_petsc(count, words, &whittle::run);
}
