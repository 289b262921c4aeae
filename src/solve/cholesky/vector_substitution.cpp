#include "solve/cholesky/vector_substitution.hpp"

#include <algorithm>
#include <array>

#include "algebra/simd.hpp"

namespace whittle {
namespace {

constexpr int widest_panel = 4;

/// Some adjacent columns of a supernode, which pass over its gathered rows `x` together.
template <class Strip, int count>
class Panel {
 public:
  Panel(const FactorPanel& node, FactorIndex first)
      : height_(node.height), length_(node.height - first), values_(node.column(first) + first) {}

  /// `x` starts at the panel's first row.
  void forward(double* x) const {
    std::array<double, count> solved;
#pragma GCC unroll 4
    for (int j = 0; j < count; ++j) {
      solved[j] = x[j];
      for (int k = 0; k < j; ++k) solved[j] -= column(k)[j] * solved[k];
      x[j] = solved[j] *= 1 / column(j)[j];
    }
    FactorIndex i = count;
    for (Register sum, term; i + lanes <= length_; i += lanes) {
      std::memcpy(&sum, x + i, sizeof(sum));
#pragma GCC unroll 4
      for (int j = 0; j < count; ++j) {
        __builtin_prefetch(column(j) + i + distance());
        std::memcpy(&term, column(j) + i, sizeof(term));
        sum -= solved[j] * term;
      }
      std::memcpy(x + i, &sum, sizeof(sum));
    }
    for (; i < length_; ++i) {
      double sum = x[i];
      for (int j = 0; j < count; ++j) sum -= solved[j] * column(j)[i];
      x[i] = sum;
    }
  }

  // From the bottom up, so that the rows just solved are needed last.
  void backward(double* x) const {
    std::array<Register, count> sums{};
    FactorIndex i = length_;
    for (Register known, term; i - lanes >= count; i -= lanes) {
      std::memcpy(&known, x + i - lanes, sizeof(known));
#pragma GCC unroll 4
      for (int j = 0; j < count; ++j) {
        __builtin_prefetch(column(j) + i - distance());
        std::memcpy(&term, column(j) + i - lanes, sizeof(term));
        sums[j] += known * term;
      }
    }
    std::array<double, count> rest;
#pragma GCC unroll 4
    for (int j = 0; j < count; ++j) {
      __builtin_prefetch(column(j) - distance());
      rest[j] = x[j] - sum_of(sums[j]);
    }
    while (i-- > count) {
      for (int j = 0; j < count; ++j) rest[j] -= column(j)[i] * x[i];
    }
#pragma GCC unroll 4
    for (int j = count - 1; j >= 0; --j) {
      x[j] = rest[j] *= 1 / column(j)[j];
      for (int k = 0; k < j; ++k) rest[k] -= column(k)[j] * rest[j];
    }
  }

 private:
  using Register = typename Strip::Register;
  static constexpr int lanes = Strip::size / 2;

  static double sum_of(const Register& terms) {
    std::array<double, lanes> partial;
    std::memcpy(partial.data(), &terms, sizeof(terms));
#pragma GCC unroll 3
    for (int half = lanes / 2; half > 0; half /= 2) {
      for (int i = 0; i < half; ++i) partial[i] += partial[i + half];
    }
    return partial[0];
  }

  const double* column(int index) const {
    return values_ + index * height_;
  }

  /// How far ahead to fetch: the next panel, or some supernodes on if they are small.
  FactorIndex distance() const {
    return std::max<FactorIndex>(widest_panel * height_, 1024);
  }

  FactorIndex height_;
  FactorIndex length_;
  const double* values_;
};

template <class Strip>
void forward(const FactorPanel& node, double* x) {
  FactorIndex j = 0;
  for (; j + widest_panel <= node.width; j += widest_panel)
    Panel<Strip, widest_panel>(node, j).forward(x + j);
  if (node.width - j >= 2) Panel<Strip, 2>(node, j).forward(x + j);
  if (node.width % 2 == 1) Panel<Strip, 1>(node, node.width - 1).forward(x + node.width - 1);
}

template <class Strip>
void backward(const FactorPanel& node, double* x) {
  FactorIndex j = node.width - node.width % widest_panel;
  if (node.width % 2 == 1) Panel<Strip, 1>(node, node.width - 1).backward(x + node.width - 1);
  if (node.width - j >= 2) Panel<Strip, 2>(node, j).backward(x + j);
  while ((j -= widest_panel) >= 0) Panel<Strip, widest_panel>(node, j).backward(x + j);
}

}  // namespace

void solve_vector(const FactorView& factor, double* x) {
  std::vector<double> gathered(factor.supernodes.greatest_height());
  const auto visit = [&](const FactorPanel& node, FactorIndex changed, const auto& substitute) {
    for (FactorIndex i = 0; i < node.height; ++i) gathered[i] = x[node.rows[i]];
    substitute();
    for (FactorIndex i = 0; i < changed; ++i) x[node.rows[i]] = gathered[i];
  };
  vectorised([&](auto strip) {
    using Strip = decltype(strip);
    for (FactorIndex index = 0; index < factor.count(); ++index) {
      const FactorPanel node = factor[index];
      visit(node, node.height, [&] { forward<Strip>(node, gathered.data()); });
    }
    for (FactorIndex index = factor.count(); index-- > 0;) {
      const FactorPanel node = factor[index];
      visit(node, node.width, [&] { backward<Strip>(node, gathered.data()); });
    }
  });
}

}  // namespace whittle
