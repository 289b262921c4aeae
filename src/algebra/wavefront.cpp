#include "algebra/wavefront.hpp"

#include <algorithm>
#include <numeric>

#include "algebra/simd.hpp"
#include "algebra/sparse_matrix.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

/// The matrix's own order if that is banded already, or else reverse Cuthill-McKee.
std::vector<PetscInt> banded_order(Mat matrix) {
  constexpr PetscInt narrow = 24;
  const CompressedRows sparse(matrix);
  PetscInt bandwidth = 0;
  for (PetscInt row = 0; row < sparse.rows; ++row)
    bandwidth = std::max(bandwidth, row - sparse.columns[sparse.starts[row]]);
  std::vector<PetscInt> order(sparse.rows);
  std::iota(order.begin(), order.end(), 0);
  if (bandwidth <= sparse.rows / narrow) return order;
  Handle<IS> rows;
  Handle<IS> columns;
  check(MatGetOrdering(matrix, MATORDERINGRCM, rows.put(), columns.put()));
  return indices_of(rows);
}

/// The sums of four adjacent rows, in registers.
template <class Strip>
struct Slice {
  std::array<Strip, 4> rows;

  template <class Work>
  void for_rows(const Work& work) {
#pragma GCC unroll 4
    for (std::ptrdiff_t i = 0; i < 4; ++i) work(i, rows[i]);
  }
  static Strip at(const double* data, std::ptrdiff_t row) {
    Strip strip;
    strip.load(data + row * Strip::size);
    return strip;
  }

  void load(const double* from, double factor) {
    for_rows([&](auto i, Strip& row) { (row = at(from, i)).scale(factor); });
  }
  void add(const double* from, double factor) {
    for_rows([&](auto i, Strip& row) { row.add(factor, at(from, i)); });
  }
  void gather(const double* from, const PetscInt* places, const double* factors) {
    for_rows([&](auto i, Strip& row) { row.add(factors[i], at(from, places[i])); });
  }
  void store(double* to) {
    for_rows([&](auto i, Strip& row) { row.store(to + i * Strip::size); });
  }
};

/// For one vector, the four rows are the lanes of one register.
template <>
struct Slice<Single> {
  using Register = Strip<4>::Register;
  Register rows;

  void load(const double* from, double factor) {
    rows = factor * Register{from[0], from[1], from[2], from[3]};
  }
  void add(const double* from, double factor) {
    rows += factor * Register{from[0], from[1], from[2], from[3]};
  }
  void gather(const double* from, const PetscInt* places, const double* factors) {
    rows += Register{factors[0], factors[1], factors[2], factors[3]} *
            Register{from[places[0]], from[places[1]], from[places[2]], from[places[3]]};
  }
  void store(double* to) const { std::memcpy(to, &rows, sizeof(rows)); }
};

}  // namespace

Wavefront::Wavefront(Mat matrix, const std::vector<double>& inverse_root, const Interval& spectrum)
    : original_(banded_order(matrix)),
      diagonal_((2 - spectrum.high - spectrum.low) / (spectrum.high - spectrum.low)) {
  const CompressedRows sparse(matrix);
  const double scale = 2 / (spectrum.high - spectrum.low);
  std::vector<PetscInt> place(sparse.rows);
  for (PetscInt row = 0; row < sparse.rows; ++row) place[original_[row]] = row;

  entries_.reserve(sparse.starts[sparse.rows] / slice);
  for (PetscInt first = 0; first < sparse.rows; first += slice) {
    for (PetscInt i = 0; i < slice && first + i < sparse.rows; ++i) {
      const PetscInt row = original_[first + i];
      std::size_t next = starts_.back();
      for (PetscInt at = sparse.starts[row]; at < sparse.starts[row + 1]; ++at) {
        const PetscInt column = sparse.columns[at];
        if (column == row) continue;
        if (next == entries_.size()) entries_.emplace_back().columns.fill(first);
        entries_[next].values[i] =
            scale * inverse_root[row] * inverse_root[column] * sparse.values[at];
        entries_[next++].columns[i] = place[column];
        bandwidth_ = std::max<std::ptrdiff_t>(bandwidth_, place[column] / slice - first / slice);
      }
    }
    starts_.push_back(entries_.size());
  }
}

/// The work on one strip of a block's columns. Its stages are: loading, each product, and storing.
template <class Strip>
class Wavefront::Sweep {
 public:
  Sweep(Wavefront& matrix, const FactoredPolynomial& polynomial, Scaling before, Scaling after,
        double* data, std::ptrdiff_t width)
      : matrix_(matrix),
        polynomial_(polynomial),
        before_(before),
        after_(after),
        data_(data),
        width_(width) {
    matrix.value_.reshape(static_cast<PetscInt>(slices_ * slice), Strip::size, Strip::size);
    matrix.half_.reshape_like(matrix.value_);
  }

  void run() const {
    // Within the stages that share the last-level cache, a few at a time leap ahead in the second.
    const std::ptrdiff_t outer = stages_within(16 << 20);
    const std::ptrdiff_t inner = stages_within(512 << 10);
    const std::ptrdiff_t stride = 512 / Strip::size;
    const std::ptrdiff_t leap = stride * (1 + 4 * lag_ / stride);
    const std::ptrdiff_t stages = products_ + 2;
    for (std::ptrdiff_t first = 0; first < stages; first += outer) {
      const std::ptrdiff_t last = std::min(first + outer, stages);
      for (std::ptrdiff_t start = first * lag_; start < slices_ + last * lag_; start += leap) {
        for (std::ptrdiff_t leader = first; leader < last; leader += inner) {
          for (std::ptrdiff_t front = start; front < start + leap; front += stride) {
            for (std::ptrdiff_t stage = leader; stage < std::min(leader + inner, last); ++stage)
              advance(stage, front - stage * lag_, front + stride - stage * lag_);
          }
        }
      }
    }
  }

 private:
  /// How many stages can follow each other within a cache of this size.
  std::ptrdiff_t stages_within(std::size_t bytes) const {
    const std::size_t per_slice =
        2 * sizeof(Strip) * slice + sizeof(Entries) * matrix_.entries_.size() / slices_;
    return std::max<std::ptrdiff_t>(2, static_cast<std::ptrdiff_t>(bytes / per_slice) / (lag_ + 1));
  }

  void advance(std::ptrdiff_t stage, std::ptrdiff_t first, std::ptrdiff_t last) const {
    first = std::max<std::ptrdiff_t>(first, 0);
    last = std::min(last, slices_);
    if (stage == 0) return load(first * slice, last * slice);
    if (stage > products_) return store(first * slice, std::min(last * slice, rows_));
    const auto [linear, constant] = polynomial_.factors[(stage - 1) / 2];
    double* value = matrix_.value_.data();
    double* half = matrix_.half_.data();
    if (stage % 2 == 1) return multiply<false>(value, linear, half, first, last);
    multiply<true>(half, constant, value, first, last);
  }

  /// The caller's rows may lie anywhere, so the one that is some places ahead is fetched early.
  double* visit(std::ptrdiff_t row) const {
    constexpr std::ptrdiff_t ahead = 16;
    Strip::prefetch(data_ + matrix_.original_[std::min(row + ahead, rows_ - 1)] * width_);
    return data_ + matrix_.original_[row] * width_;
  }

  double factor(Scaling scaling, std::ptrdiff_t row) const {
    return scaling != nullptr ? (*scaling)[matrix_.original_[row]] : 1;
  }

  void load(std::ptrdiff_t first, std::ptrdiff_t last) const {
    for (std::ptrdiff_t row = first; row < last; ++row) {
      Strip value{};
      if (row < rows_) {
        value.load(visit(row));
        value.scale(polynomial_.scale * factor(before_, row));
      }
      value.store(matrix_.value_[row]);
    }
  }

  void store(std::ptrdiff_t first, std::ptrdiff_t last) const {
    for (std::ptrdiff_t row = first; row < last; ++row) {
      Strip value;
      value.load(matrix_.value_[row]);
      value.scale(factor(after_, row));
      value.store(visit(row));
    }
  }

  /// to = B from + weight (to if `adds`, or else from).
  template <bool adds>
  void multiply(const double* from, double weight, double* to, std::ptrdiff_t first,
                std::ptrdiff_t last) const {
    const double diagonal = matrix_.diagonal_ + (adds ? 0 : weight);
    const std::size_t* starts = matrix_.starts_.data();
    const Entries* entries = matrix_.entries_.data();
    for (std::ptrdiff_t index = first; index < last; ++index) {
      const std::ptrdiff_t start = index * slice * Strip::size;
      Slice<Strip> sum;
      sum.load(from + start, diagonal);
      if (adds) sum.add(to + start, weight);
      for (std::size_t at = starts[index]; at < starts[index + 1]; ++at)
        sum.gather(from, entries[at].columns.data(), entries[at].values.data());
      sum.store(to + start);
    }
  }

  Wavefront& matrix_;
  const FactoredPolynomial& polynomial_;
  Scaling before_;
  Scaling after_;
  double* data_;
  std::ptrdiff_t width_;
  std::ptrdiff_t rows_ = count_of(matrix_.original_);
  std::ptrdiff_t slices_ = count_of(matrix_.starts_) - 1;
  std::ptrdiff_t lag_ = matrix_.bandwidth_;
  std::ptrdiff_t products_ = std::ptrdiff_t{2} * count_of(polynomial_.factors);
};

void Wavefront::apply(const FactoredPolynomial& polynomial, Scaling before, Scaling after,
                      Block& block) {
  if (original_.empty()) return;
  vectorised_for(block.width(), [&](auto strip) {
    for (int first = 0; first < block.used(); first += strip.size) {
      Sweep<decltype(strip)>(*this, polynomial, before, after, block.data() + first, block.width())
          .run();
    }
  });
}

}  // namespace whittle
