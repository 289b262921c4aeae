#include "solve/triangular.hpp"

#include <algorithm>
#include <array>

#include "solve/simd.hpp"

namespace whittle {
namespace {

struct Span {
  FactorIndex first;
  FactorIndex last;
};

/// Substitution within one supernode. Its rows are numbered from 0, as in its dense matrix.
template <class Strip, bool backward>
class Substitution {
 public:
  Substitution(const Supernode& node, const PetscInt* rows, Block& block)
      : node_(node), rows_(rows), data_(block.data()), width_(block.width()) {}

  void run() const {
    // A panel's sources stay in the first-level cache while all its targets pass by.
    constexpr FactorIndex panel = 16;
    constexpr FactorIndex slab = 96;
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
  double* row(FactorIndex index) const { return data_ + rows_[index] * width_; }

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

  template <int count = Strip::most_in_registers>
  void eliminate(Span targets, Span sources) const {
    for (; targets.first + count <= targets.last; targets.first += count) {
      update<count>(targets.first, sources);
    }
    if constexpr (count > 1) eliminate<count / 2>(targets, sources);
  }

  void finish(FactorIndex target, Span sources) const {
    update<1, true>(target, sources, 1 / node_.column(target)[target]);
  }

  Supernode node_;
  const PetscInt* rows_;
  double* data_;
  std::ptrdiff_t width_;
};

template <class Strip>
void solve_block(const Supernodes& factor, const std::vector<PetscInt>& pattern, Block& block) {
  for (FactorIndex index = 0; index < factor.count(); ++index) {
    const Supernode node = factor[index];
    Substitution<Strip, false>(node, &pattern[node.pattern_start], block).run();
  }
  for (FactorIndex index = factor.count(); index-- > 0;) {
    const Supernode node = factor[index];
    Substitution<Strip, true>(node, &pattern[node.pattern_start], block).run();
  }
}

void forward_on_vector(const Supernode& node, double* __restrict x) {
  for (FactorIndex j = 0; j < node.width; ++j) {
    const double* __restrict column = node.column(j);
    const double solved = x[j] /= column[j];
    for (FactorIndex i = j + 1; i < node.height; ++i) x[i] -= column[i] * solved;
  }
}

void backward_on_vector(const Supernode& node, double* __restrict x) {
  for (FactorIndex j = node.width; j-- > 0;) {
    const double* __restrict column = node.column(j);
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (FactorIndex i = j + 1; i < node.height; ++i) sum += column[i] * x[i];
    x[j] = (x[j] - sum) / column[j];
  }
}

void solve_vector(const Supernodes& factor, const std::vector<PetscInt>& pattern, double* x) {
  std::vector<double> gathered;
  const auto visit = [&](const Supernode& node, auto substitute, FactorIndex changed) {
    const PetscInt* rows = &pattern[node.pattern_start];
    if (gathered.size() < static_cast<std::size_t>(node.height)) gathered.resize(node.height);
    for (FactorIndex i = 0; i < node.height; ++i) gathered[i] = x[rows[i]];
    substitute(node, gathered.data());
    for (FactorIndex i = 0; i < changed; ++i) x[rows[i]] = gathered[i];
  };
  for (FactorIndex index = 0; index < factor.count(); ++index) {
    visit(
        factor[index], [](auto&&... all) { forward_on_vector(all...); }, factor[index].height);
  }
  for (FactorIndex index = factor.count(); index-- > 0;) {
    visit(
        factor[index], [](auto&&... all) { backward_on_vector(all...); }, factor[index].width);
  }
}

}  // namespace

std::vector<PetscInt> unpermuted_pattern(const Supernodes& factor) {
  std::vector<PetscInt> pattern;
  for (FactorIndex index = 0; index < factor.count(); ++index) {
    const Supernode node = factor[index];
    for (FactorIndex i = 0; i < node.height; ++i) {
      pattern.push_back(static_cast<PetscInt>(factor.original(node.rows[i])));
    }
  }
  return pattern;
}

void solve_with_factor(const Supernodes& factor, const std::vector<PetscInt>& pattern,
                       Block& block) {
  if (block.width() == 1) {
    vectorised([&](auto /*strip*/) { solve_vector(factor, pattern, block.data()); });
  } else {
    vectorised([&](auto strip) { solve_block<decltype(strip)>(factor, pattern, block); });
  }
}

}  // namespace whittle
