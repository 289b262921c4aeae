#include "solve/cholesky/supernodes.hpp"

#include <cholmod.h>

#include <new>
#include <string>

#include "whittle/error.hpp"

namespace whittle {
namespace {

static_assert(sizeof(SuiteSparse_long) == sizeof(FactorIndex));

class CholmodAnalysis {
 public:
  CholmodAnalysis(const SymmetricPattern& pattern, Ordering ordering, double padding) {
    cholmod_l_start(&common_);
    common_.print = 0;
    common_.supernodal = CHOLMOD_SUPERNODAL;
    common_.nmethods = 1;
    common_.method[0].ordering = ordering == Ordering::minimum_degree ? CHOLMOD_AMD : CHOLMOD_METIS;
    for (int i = 0; i < 3; ++i) {
      common_.nrelax[i] =
          static_cast<std::size_t>(padding * static_cast<double>(common_.nrelax[i]));
      common_.zrelax[i] *= padding;
    }

    cholmod_sparse matrix{};
    matrix.nrow = matrix.ncol = pattern.rows();
    matrix.nzmax = pattern.columns.size();
    matrix.p = const_cast<FactorIndex*>(pattern.starts.data());  // CHOLMOD only reads them.
    matrix.i = const_cast<FactorIndex*>(pattern.columns.data());
    matrix.stype = matrix.sorted = matrix.packed = 1;
    matrix.itype = CHOLMOD_LONG;
    matrix.xtype = CHOLMOD_PATTERN;
    matrix.dtype = CHOLMOD_DOUBLE;
    factor_ = cholmod_l_analyze(&matrix, &common_);
  }
  CholmodAnalysis(const CholmodAnalysis&) = delete;
  CholmodAnalysis& operator=(const CholmodAnalysis&) = delete;
  ~CholmodAnalysis() {
    cholmod_l_free_factor(&factor_, &common_);
    cholmod_l_finish(&common_);
  }

  const cholmod_factor& factor() const {
    if (common_.status == CHOLMOD_OUT_OF_MEMORY) throw std::bad_alloc();
    if (factor_ == nullptr)
      throw Error("CHOLMOD failed with status " + std::to_string(common_.status));
    return *factor_;
  }

 private:
  cholmod_common common_{};
  cholmod_factor* factor_ = nullptr;
};

std::vector<FactorIndex> copied(const void* indices, std::size_t count) {
  const auto* first = static_cast<const SuiteSparse_long*>(indices);
  return {first, first + count};
}

}  // namespace

Supernodes::Supernodes(const SymmetricPattern& pattern, Ordering ordering, double padding)
    : permuted_(pattern.rows()), owners_(pattern.rows()) {
  const CholmodAnalysis analysis(pattern, ordering, padding);
  const cholmod_factor& factor = analysis.factor();
  first_columns_ = copied(factor.super, factor.nsuper + 1);
  pattern_starts_ = copied(factor.pi, factor.nsuper + 1);
  panel_starts_ = copied(factor.px, factor.nsuper + 1);
  rows_ = copied(factor.s, pattern_starts_.back());
  original_ = copied(factor.Perm, factor.n);
  for (FactorIndex row = 0; row < columns(); ++row) permuted_[original_[row]] = row;
  for (FactorIndex index = 0; index < count(); ++index)
    std::fill_n(owners_.begin() + first_columns_[index], (*this)[index].width, index);
}

FactorIndex Supernodes::greatest_height() const {
  FactorIndex greatest = 0;
  for (FactorIndex index = 0; index < count(); ++index)
    greatest = std::max(greatest, (*this)[index].height);
  return greatest;
}

Supernodes::Place Supernodes::place_of(FactorIndex row, FactorIndex column) const {
  const auto [j, i] = std::minmax(permuted_[row], permuted_[column]);
  const Supernode node = (*this)[owners_[j]];
  FactorIndex place = i - node.first_column;
  if (place >= node.width)
    place = std::lower_bound(node.rows + node.width, node.rows + node.height, i) - node.rows;
  return {owners_[j], place, j - node.first_column};
}

}  // namespace whittle
