#include "algebra/halo.hpp"

#include <cmath>

#include "algebra/simd.hpp"
#include "petsc/communication.hpp"
#include "petsc/objects.hpp"

namespace whittle {

bool is_plain_sparse(Mat matrix) {
  return has_type(matrix, MATSEQAIJ) || has_type(matrix, MATMPIAIJ);
}

Mat own_block(Mat matrix) {
  Mat block = matrix;
  if (has_type(matrix, MATMPIAIJ)) check(MatMPIAIJGetSeqAIJ(matrix, &block, nullptr, nullptr));
  return block;
}

template <class Number>
Halo<Number>::Halo(Mat matrix, double scale) {
  if (!has_type(matrix, MATMPIAIJ)) return;
  Mat block = nullptr;
  const PetscInt* global_columns = nullptr;
  check(MatMPIAIJGetSeqAIJ(matrix, nullptr, &block, &global_columns));
  const CompressedRows all(block);
  for (PetscInt row = 0; row < all.rows; ++row) {
    if (all.starts[row] == all.starts[row + 1]) continue;
    rows_.push_back(row);
    for (PetscInt at = all.starts[row]; at < all.starts[row + 1]; ++at)
      entries_.add(all.columns[at], scale * all.values[at]);
    entries_.end_row();
  }

  ghost_count_ = columns_of(block);
  std::vector<PetscInt> wanted(global_columns, global_columns + ghost_count_);
  PetscLayout columns = nullptr;
  check(MatGetLayouts(matrix, nullptr, &columns));
  check(PetscSFCreate(comm_of(matrix), ghosts_.put()));
  check(PetscSFSetGraphLayout(ghosts_, columns, ghost_count_, nullptr, PETSC_COPY_VALUES,
                              wanted.data()));
}

template <class Number>
void Halo<Number>::add_product(Number factor, const Number* x, Number* y, int width) const {
  if (ghosts_.get() == nullptr) return;
  received_.resize(std::size_t{1} * ghost_count_ * width);
  const RecordType<Number> type(width);
  check(PetscSFBcastBegin(ghosts_, type, x, received_.data(), MPI_REPLACE));
  check(PetscSFBcastEnd(ghosts_, type, x, received_.data(), MPI_REPLACE));
  const RowsView<Number> entries(entries_);
  vectorised_for<Number>(width, [&](auto zero) {
    for (PetscInt i = 0; i < entries_.rows; ++i) {
      for (int first = 0; first < width; first += zero.size) {
        Number* target = y + std::ptrdiff_t{width} * rows_[i] + first;
        auto sum = zero;
        auto result = zero;
        entries.add_product(i, received_.data() + first, width, sum);
        result.load(target);
        result.add(factor, sum);
        result.store(target);
      }
    }
  });
}

template <class Number>
std::vector<double> Halo<Number>::absolute_sums(PetscInt rows) const {
  std::vector<double> sums(rows, 0.0);
  for (PetscInt i = 0; i < entries_.rows; ++i) {
    for (PetscInt at = entries_.starts[i]; at < entries_.starts[i + 1]; ++at)
      sums[rows_[i]] += std::abs(entries_.values[at]);
  }
  return sums;
}

template class Halo<float>;
template class Halo<double>;

}  // namespace whittle
