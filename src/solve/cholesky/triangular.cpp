#include "solve/cholesky/triangular.hpp"

#include <algorithm>
#include <array>

#include "algebra/simd.hpp"
#include "solve/cholesky/vector_substitution.hpp"

namespace whittle {
namespace {

constexpr FactorIndex cache_line = 8;
constexpr FactorIndex slab = 96;  ///< The rows that the backward sweep reads at a time.

struct Span {
  FactorIndex first;
  FactorIndex last;
};

/// Substitution within one supernode. Its rows are numbered from 0, as in its dense matrix.
template <class Strip, bool backward>
class Substitution {
 public:
  Substitution(const FactorPanel& node, Block& block)
      : node_(node), data_(block.data()), width_(block.width()) {}

  void run() const {
    // A panel's sources stay in the first-level cache while all its targets pass by.
    constexpr FactorIndex panel = 16;

    if constexpr (backward) {
      for (FactorIndex last = node_.width; last > 0; last -= panel) {
        const Span columns{std::max<FactorIndex>(last - panel, 0), last};
        for (FactorIndex first = last; first < node_.height; first += slab) {
          eliminate(columns, {first, std::min(first + slab, node_.height)});
        }
        for (FactorIndex j = last; j-- > columns.first;) finish(j, {j + 1, last});
      }
    } else {
      for (FactorIndex first = 0; first < node_.width; first += panel) {
        const Span columns{first, std::min(first + panel, node_.width)};
        for (FactorIndex j = first; j < columns.last; ++j) finish(j, {first, j});
        eliminate({columns.last, node_.height}, columns);
      }
    }
  }

 private:
  double* row(FactorIndex index) const { return data_ + node_.rows[index] * width_; }

  double coefficient(FactorIndex target, FactorIndex source) const {
    return backward ? node_.column(target)[source] : node_.column(source)[target];
  }

  /// Subtracts the sources' multiples from `count` rows held in registers, then scales them.
  template <int count, bool scaled = false>
  void update(FactorIndex target, Span sources, double factor = 1) const {
    for (std::ptrdiff_t first = 0; first < width_; first += Strip::size) {
      std::array<Strip, count> sums;
#pragma GCC unroll 8
      for (int i = 0; i < count; ++i) sums[i].load(row(target + i) + first);
      for (FactorIndex source = sources.first; source < sources.last; ++source) {
        Strip term;
        term.load(row(source) + first);
#pragma GCC unroll 8
        for (int i = 0; i < count; ++i) sums[i].subtract(coefficient(target + i, source), term);
      }
      if constexpr (scaled) sums[0].scale(factor);
#pragma GCC unroll 8
      for (int i = 0; i < count; ++i) sums[i].store(row(target + i) + first);
    }
  }

  /// The factor's entries that a later call like this one will need.
  template <int count>
  void prefetch(FactorIndex target, Span sources) const {
    if constexpr (backward) {
      for (int i = 0; i < count; ++i) {
        for (FactorIndex source = sources.first; source < sources.last; source += cache_line)
          __builtin_prefetch(node_.column(target + i) + source + slab);
      }
    } else {
      for (FactorIndex source = sources.first; source < sources.last; ++source)
        __builtin_prefetch(node_.column(source) + target + 2 * cache_line);
    }
  }

  template <int count = Strip::most_in_registers>
  void eliminate(Span targets, Span sources) const {
    for (; targets.first + count <= targets.last; targets.first += count) {
      prefetch<count>(targets.first, sources);
      update<count>(targets.first, sources);
    }
    if constexpr (count > 1) eliminate<count / 2>(targets, sources);
  }

  void finish(FactorIndex target, Span sources) const {
    update<1, true>(target, sources, 1 / node_.column(target)[target]);
  }

  FactorPanel node_;
  double* data_;
  std::ptrdiff_t width_;
};

/// For a small supernode, which is over before the processor has seen a pattern in its reads.
void prefetch_small(const FactorPanel& node, const Block& block) {
  constexpr FactorIndex small = 4096;
  if (node.width * node.height > small) return;
  for (FactorIndex at = 0; at < node.width * node.height; at += cache_line)
    __builtin_prefetch(node.values + at);
  for (FactorIndex i = 0; i < node.height; ++i) {
    for (FactorIndex at = 0; at < block.width(); at += cache_line)
      __builtin_prefetch(block[node.rows[i]] + at);
  }
}

template <class Strip, bool backward>
void sweep(const FactorView& factor, Block& block) {
  const auto node_at = [&](FactorIndex step) {
    return factor[backward ? factor.count() - 1 - step : step];
  };
  for (FactorIndex step = 0; step < factor.count(); ++step) {
    const FactorPanel next = node_at(std::min(step + 1, factor.count() - 1));
    prefetch_small(next, block);
    const FactorPanel node = node_at(step);
    Substitution<Strip, backward>(node, block).run();
  }
}

}  // namespace

void solve_with_factor(const FactorView& factor, Block& block) {
  if (block.width() == 1) {
    solve_vector(factor, block.data());
  } else {
    vectorised([&](auto strip) { sweep<decltype(strip), false>(factor, block); });
    vectorised([&](auto strip) { sweep<decltype(strip), true>(factor, block); });
  }
}

}  // namespace whittle
