#include "solve/multigrid/block_cg.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "algebra/simd.hpp"
#include "petsc/columns.hpp"
#include "petsc/communication.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

constexpr int width = Cycle::block_width;

/// A number for each vector.
using Numbers = std::array<double, width>;

/// Calls `work` with each entry's index and its vector, in a loop that is vectorised. The entries
/// that it touches at one index must not be touched at another.
template <class Work>
void for_entries(PetscInt rows, const Work& work) {
  for (std::ptrdiff_t start = 0; start < std::ptrdiff_t{rows} * width; start += width) {
#pragma omp simd
    for (int column = 0; column < width; ++column) work(start + column, column);
  }
}

/// Clears the padding, and brings each vector's largest entry to 1. Gives the factors that undo it.
Numbers normalise(MPI_Comm comm, Block& block, float* copy) {
  double* entries = block.data();
  Numbers largest{};
  vectorised([&](auto /*strip*/) {
    Numbers own{};
    for_entries(block.rows(),
                [&](auto i, int k) { own[k] = std::max(own[k], std::abs(entries[i])); });
    largest = own;
  });
  reduce_each(comm, largest, MPI_MAX);
  std::fill(largest.begin() + block.used(), largest.end(), 0.0);
  vectorised([&](auto /*strip*/) {
    Numbers factors{};
    for (int k = 0; k < width; ++k) factors[k] = largest[k] > 0 ? 1 / largest[k] : 0;
    const int used = block.used();
    for_entries(block.rows(), [&](auto i, int k) {
      entries[i] = k < used ? entries[i] * factors[k] : 0;
      copy[i] = static_cast<float>(entries[i]);
    });
  });
  return largest;
}

/// left' right and right' right, for each vector.
template <class Number>
std::array<Numbers, 2> inner_products(MPI_Comm comm, const Block& left, const Number* right) {
  std::array<double, std::size_t{2} * width> sums{};
  vectorised([&](auto /*strip*/) {
    const double* entries = left.data();
    decltype(sums) own{};
    for_entries(left.rows(), [&](auto i, int k) {
      const double value = right[i];
      own[k] += entries[i] * value;
      own[width + k] += value * value;
    });
    sums = own;
  });
  reduce_each(comm, sums, MPI_SUM);
  std::array<Numbers, 2> result{};
  for (int k = 0; k < 2 * width; ++k) result[k / width][k % width] = sums[k];
  return result;
}

/// Takes the step that is due along the old directions, and makes the new ones.
void advance(Numbers steps, Numbers kept, const float* preconditioned, Block& direction,
             Block& solution) {
  vectorised(
      [=, rows = solution.rows(), x = solution.data(), p = direction.data()](auto /*strip*/) {
        for_entries(rows, [&](auto i, int k) {
          x[i] += steps[k] * p[i];
          p[i] = preconditioned[i] + kept[k] * p[i];
        });
      });
}

void reduce_residual(Numbers steps, const Block& product, Block& residual, float* copy) {
  vectorised([=, rows = residual.rows(), r = residual.data(), q = product.data()](auto /*strip*/) {
    for_entries(rows, [&](auto i, int k) {
      r[i] -= steps[k] * q[i];
      copy[i] = static_cast<float>(r[i]);
    });
  });
}

/// With the last step, and in the units of the right-hand sides.
void finish(Numbers steps, Numbers scales, const Block& direction, const Block& solution,
            Block& result) {
  vectorised([=, rows = result.rows(), x = solution.data(), p = direction.data(),
              to = result.data()](auto /*strip*/) {
    for_entries(rows, [&](auto i, int k) { to[i] = scales[k] * (x[i] + steps[k] * p[i]); });
  });
}

}  // namespace

BlockCg::Outcome BlockCg::solve(const SparseMatrix& matrix, const Cycle& cycle,
                                const Limits& limits, Block& block) {
  MPI_Comm comm = comm_of(matrix.get());
  Block& residual = block;
  float* rights = workspace_.rights(block.rows(), width);
  const Numbers scales = normalise(comm, residual, rights);
  for (Block* start : {&solution_, &direction_}) {
    start->reshape_like(block);
    start->fill(0);
  }

  Numbers steps{};
  Numbers goals{};
  Numbers old_products{};
  std::array<bool, width> is_done{};
  for (PetscInt iteration = 0;; ++iteration) {
    const float* preconditioned = cycle.apply(width, workspace_);
    const auto [products, squares] = inner_products(comm, residual, preconditioned);
    Numbers kept{};
    for (int k = 0; k < width; ++k) {
      if (!std::isfinite(products[k] + squares[k])) return {KSP_DIVERGED_NANORINF, iteration};
      if (iteration == 0) goals[k] = limits.tolerance * limits.tolerance * squares[k];
      is_done[k] = is_done[k] || squares[k] <= goals[k];
      if (is_done[k]) continue;
      if (products[k] <= 0) return {KSP_DIVERGED_INDEFINITE_PC, iteration};
      if (iteration > 0) kept[k] = products[k] / old_products[k];
    }
    if (std::find(is_done.begin(), is_done.end(), false) == is_done.end()) {
      finish(steps, scales, direction_, solution_, block);
      return {KSP_CONVERGED_RTOL, iteration};
    }
    if (iteration == limits.iterations) return {KSP_DIVERGED_ITS, iteration};
    old_products = products;
    advance(steps, kept, preconditioned, direction_, solution_);

    matrix.multiply(direction_, product_);
    const Numbers curvatures = inner_products(comm, product_, direction_.data())[0];
    for (int k = 0; k < width; ++k) {
      if (!is_done[k] && curvatures[k] <= 0) return {KSP_DIVERGED_INDEFINITE_MAT, iteration};
      steps[k] = is_done[k] ? 0 : products[k] / curvatures[k];
    }
    reduce_residual(steps, product_, residual, rights);
  }
}

void BlockCg::precondition(const Cycle& cycle, Vec right, Vec solution) {
  double largest = 0;
  check(VecNorm(right, NORM_INFINITY, &largest));
  const double factor = largest > 0 ? 1 / largest : 0;
  const ReadAccess from(right);
  std::transform(from.data, from.data + from.rows, workspace_.rights(from.rows, 1),
                 [factor](double value) { return static_cast<float>(factor * value); });
  const float* result = cycle.apply(1, workspace_);
  std::transform(result, result + from.rows, WriteAccess(solution).data,
                 [largest](float value) { return largest * value; });
}

}  // namespace whittle
