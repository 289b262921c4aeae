#include "solve/cost.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/block.hpp"

namespace whittle {
namespace {

// The constants are fitted to the built-in meshes on one machine. Only their ratios matter.

double factor_entries(const Workload& work) {
  const double n = work.unknowns;
  if (work.dimension == 3) return 12 * std::pow(n, 4.0 / 3);
  return work.dimension == 2 ? 6 * n * std::log2(n + 1) : 10 * n;
}

double factor_seconds(const Workload& work) {
  const double n = work.unknowns;
  const double analysis = work.is_analysed ? 0 : (work.dimension == 3 ? 1e-5 : 1e-6) * n;
  const double factor =
      work.dimension == 3 ? 1e-6 * n + 1.3e-10 * n * n : 4e-7 * n + 1.2e-9 * std::pow(n, 1.5);
  const double each = work.solves / work.ranks;
  const double passes = work.factors * std::ceil(each / work.factors / Block::widest);
  return analysis + work.factors * factor + factor_entries(work) * (1e-9 * passes + 1e-10 * each);
}

double multigrid_seconds(const Workload& work) {
  const double alone = work.dimension == 3 ? 8e-7 : 4e-7;
  const double in_blocks = work.dimension == 3 ? 1.6e-7 : 1e-7;
  const double solving =
      std::min(alone * work.solves, in_blocks * (8 * work.factors + work.solves));
  return work.unknowns * (alone * (3 + work.factors) + solving) / work.ranks;
}

}  // namespace

double block_bytes(const Workload& work) {
  constexpr int blocks_in_use = 6;
  return sizeof(double) * blocks_in_use * Block::widest * work.unknowns;
}

double estimated_factor_bytes(const Workload& work) {
  return sizeof(double) * (0.3 + work.factors) * factor_entries(work) + block_bytes(work);
}

bool factor_is_faster(const Workload& work) {
  constexpr double always_quick = 5000;
  return work.dimension == 1 || work.unknowns < always_quick ||
         factor_seconds(work) < multigrid_seconds(work);
}

}  // namespace whittle
