#include "solve/cholesky/signed_factor.hpp"

#include <algorithm>
#include <cmath>
#include <new>
#include <string>

#include "algebra/blas.hpp"
#include "whittle/error.hpp"

namespace whittle {
namespace {

std::shared_ptr<const cholmod_factor> analyse(SymmetricPattern& pattern) {
  const std::shared_ptr<cholmod_common> common(new cholmod_common{}, [](cholmod_common* ended) {
    cholmod_l_finish(ended);
    delete ended;
  });
  cholmod_l_start(common.get());
  common->print = 0;
  common->supernodal = CHOLMOD_SUPERNODAL;
  common->nmethods = 1;
  common->method[0].ordering = CHOLMOD_METIS;
  // Each column stands for several, so less padding pays than usual.
  for (int i = 0; i < 3; ++i) {
    common->nrelax[i] /= 2;
    common->zrelax[i] /= 2;
  }

  cholmod_sparse matrix{};
  matrix.nrow = matrix.ncol = pattern.rows();
  matrix.nzmax = pattern.columns.size();
  matrix.p = pattern.starts.data();
  matrix.i = pattern.columns.data();
  matrix.stype = matrix.sorted = matrix.packed = 1;
  matrix.itype = CHOLMOD_LONG;
  matrix.xtype = CHOLMOD_PATTERN;
  matrix.dtype = CHOLMOD_DOUBLE;
  cholmod_factor* factor = cholmod_l_analyze(&matrix, common.get());
  if (common->status == CHOLMOD_OUT_OF_MEMORY) throw std::bad_alloc();
  if (factor == nullptr)
    throw Error("CHOLMOD failed with status " + std::to_string(common->status));
  cholmod_l_free_work(common.get());
  return {factor, [common](cholmod_factor* ended) { cholmod_l_free_factor(&ended, common.get()); }};
}

/// A matrix in memory that grows as it is needed. Its contents are undefined.
Columns matrix_in(std::vector<double>& memory, PetscInt rows, PetscInt columns) {
  const std::size_t size = std::size_t{1} * rows * columns;
  if (memory.size() < size) {
    memory = std::vector<double>();
    memory.resize(size);
  }
  return {memory.data(), rows, columns, std::max<PetscInt>(rows, 1)};
}

/// A panel is a square on the diagonal, and the rows below it.
Columns below(Columns panel) {
  return rows_from(panel, panel.count, panel.rows - panel.count);
}

/// rows = rows inverse(L), or the same with L'.
void divide(Columns rows, ConstColumns lower, bool transposed) {
  blas::trsm('R', 'L', transposed ? 'T' : 'N', 'N', rows.rows, rows.count, 1, lower.data,
             lower.stride, rows.data, rows.stride);
}

/// result = kept result - rows matrix, or the same with the matrix's transpose.
void subtract_product(ConstColumns rows, ConstColumns matrix, bool transposed, Columns result,
                      double kept) {
  if (matrix.rows == 0) return;
  if (rows.rows == 1) {
    return blas::gemv(transposed ? 'N' : 'T', matrix.rows, matrix.count, -1, matrix.data,
                      matrix.stride, rows.data, rows.stride, kept, result.data, result.stride);
  }
  blas::gemm('N', transposed ? 'T' : 'N', result.rows, result.count, rows.count, -1, rows.data,
             rows.stride, matrix.data, matrix.stride, kept, result.data, result.stride);
}

}  // namespace

std::optional<std::size_t> SymmetricPattern::place(FactorIndex row, FactorIndex column) const {
  const auto end = columns.begin() + starts[row + 1];
  const auto found = std::lower_bound(columns.begin() + starts[row], end, column);
  if (found == end || *found != column) return std::nullopt;
  return found - columns.begin();
}

SignedFactor::SignedFactor(SymmetricPattern pattern)
    : pattern_(std::move(pattern)),
      analysis_(analyse(pattern_)),
      permuted_(pattern_.rows()),
      supernode_of_(pattern_.rows()) {
  const Supernodes nodes = supernodes();
  for (FactorIndex row = 0; row < nodes.columns(); ++row) permuted_[nodes.original(row)] = row;
  for (FactorIndex index = 0; index < nodes.count(); ++index) {
    const Supernode node = nodes[index];
    std::fill_n(supernode_of_.begin() + node.first_column, node.width, index);
    offsets_.push_back(offsets_.back() + node.width * node.height);
  }
}

double SignedFactor::bytes(int block_size) const {
  const auto height = static_cast<double>(supernodes().greatest_height());
  return sizeof(double) * std::pow(block_size, 2) *
         (static_cast<double>(offsets_.back()) + 1.5 * height * height);
}

void SignedFactor::clear(std::vector<double> signs) {
  signs_ = std::move(signs);
  const std::size_t size = offsets_.back() * signs_.size() * signs_.size();
  if (size > values_.capacity()) values_ = std::vector<double>();
  values_.assign(size, 0.0);
}

Columns SignedFactor::panel(FactorIndex supernode) {
  const Supernode node = supernodes()[supernode];
  const auto rows = static_cast<PetscInt>(node.height * block_size());
  return {&values_[offsets_[supernode] * block_size() * block_size()], rows,
          static_cast<PetscInt>(node.width * block_size()), rows};
}

Columns SignedFactor::block(FactorIndex row, FactorIndex column) {
  const auto [j, i] = std::minmax(permuted_[row], permuted_[column]);
  const Supernode node = supernodes()[supernode_of_[j]];
  const auto place = std::lower_bound(node.rows, node.rows + node.height, i) - node.rows;
  const int size = block_size();
  return rows_from(
      panel(supernode_of_[j]).slice(static_cast<PetscInt>(j - node.first_column) * size, size),
      static_cast<PetscInt>(place) * size, size);
}

Columns SignedFactor::trailing_of(ConstColumns panel) {
  return matrix_in(trailing_, panel.rows - panel.count, panel.rows - panel.count);
}

// Pairs each entry in the lower triangle of `trailing`, which has the rows below a supernode's own,
// with that entry of a later panel.
template <class Visit>
void SignedFactor::visit_trailing(const Supernode& node, Columns trailing, const Visit& visit) {
  const int size = block_size();
  const FactorIndex* rows = node.rows + node.width;
  places_.resize(trailing.rows);
  for (PetscInt j = 0; j < trailing.rows;) {
    const FactorIndex index = supernode_of_[rows[j / size]];
    const Supernode ancestor = supernodes()[index];
    auto place = static_cast<int>(rows[j / size] - ancestor.first_column);
    for (FactorIndex i = j / size; i < node.height - node.width; ++i) {
      while (ancestor.rows[place] != rows[i]) ++place;
      for (int within = 0; within < size; ++within)
        places_[i * size + within] = place * size + within;
    }
    for (const Columns stored = panel(index); j < trailing.rows && places_[j] < stored.count; ++j) {
      double* own = trailing[j];
      double* theirs = stored[places_[j]];
      for (PetscInt i = j; i < trailing.rows; ++i) visit(own[i], theirs[places_[i]]);
    }
  }
}

// Finishes a panel whose square is factorised: trailing = kept trailing - L21 S L21'.
void SignedFactor::eliminate(Columns panel, Columns trailing, double kept) {
  const Columns lower = below(panel);
  if (lower.rows == 0) return;
  divide(lower, panel, true);
  const Columns packed = matrix_in(work_, lower.rows, lower.count);
  for (const double sign : {1.0, -1.0}) {
    PetscInt count = 0;
    for (PetscInt j = 0; j < lower.count; ++j) {
      if (signs_[j % block_size()] != sign) continue;
      double* column = lower[j];
      double* to = packed[count++];
      for (PetscInt i = 0; i < lower.rows; ++i) to[i] = column[i] *= sign;
    }
    if (count == 0) continue;
    blas::syrk('L', 'N', lower.rows, count, -sign, packed.data, packed.stride, kept, trailing.data,
               trailing.stride);
    kept = 1;
  }
}

bool SignedFactor::factorise_square(Columns square) {
  constexpr PetscInt worth_splitting = 24;
  if (const PetscInt half = square.count / block_size() / 2 * block_size();
      half > 0 && square.count > worth_splitting) {
    const Columns left = square.slice(0, half);
    const Columns rest =
        rows_from(square.slice(half, square.count - half), half, square.count - half);
    if (!factorise_square(rows_from(left, 0, half))) return false;
    eliminate(left, rest, 1);
    return factorise_square(rest);
  }
  for (PetscInt j = 0; j < square.count; ++j) {
    double* column = square[j];
    const double sign = signs_[j % block_size()];
    if (!(sign * column[j] > 0)) return false;
    const double factor = sign / std::sqrt(sign * column[j]);
    for (PetscInt i = j; i < square.rows; ++i) column[i] *= factor;
    for (PetscInt k = j + 1; k < square.count; ++k) {
      const double multiple = sign * column[k];
      for (PetscInt i = k; i < square.rows; ++i) square[k][i] -= multiple * column[i];
    }
  }
  return true;
}

bool SignedFactor::factorise() {
  const Supernodes nodes = supernodes();
  for (FactorIndex index = 0; index < nodes.count(); ++index) {
    const Columns own = panel(index);
    if (!factorise_square(rows_from(own, 0, own.count))) return false;
    const Columns trailing = trailing_of(own);
    eliminate(own, trailing, 0);
    visit_trailing(nodes[index], trailing, [](double update, double& entry) { entry += update; });
  }
  return true;
}

double SignedFactor::log_determinant() const {
  const Supernodes nodes = supernodes();
  const std::size_t size = block_size();
  long double sum = 0;
  for (FactorIndex index = 0; index < nodes.count(); ++index) {
    const Supernode node = nodes[index];
    for (std::size_t j = 0; j < node.width * size; ++j)
      sum += 2 * std::log(values_[offsets_[index] * size * size + j * (node.height * size + 1)]);
  }
  return static_cast<double>(sum);
}

void SignedFactor::solve(Columns interleaved) {
  const Supernodes nodes = supernodes();
  const int size = block_size();
  const auto at = [&](FactorIndex row) {
    return interleaved[static_cast<PetscInt>(nodes.original(row)) * size];
  };
  const PetscInt run = interleaved.rows * size;
  const auto gathered = [&](const Supernode& node, FactorIndex count) {
    const Columns rows =
        matrix_in(work_, interleaved.rows, static_cast<PetscInt>(node.height) * size);
    for (FactorIndex i = 0; i < count; ++i) std::copy_n(at(node.rows[i]), run, rows.data + i * run);
    return rows;
  };
  const auto put_back = [&](const Supernode& node, FactorIndex count, ConstColumns rows) {
    for (FactorIndex i = 0; i < count; ++i) std::copy_n(rows.data + i * run, run, at(node.rows[i]));
  };

  for (FactorIndex index = 0; index < nodes.count(); ++index) {
    const Supernode node = nodes[index];
    const Columns factor = panel(index);
    const Columns rows = gathered(node, node.height);
    const Columns own = rows.slice(0, factor.count);
    divide(own, factor, true);
    subtract_product(own, below(factor), true, rows.slice(own.count, rows.count - own.count), 1);
    for (PetscInt j = 0; j < own.count; ++j) {
      for (PetscInt i = 0; i < own.rows; ++i) own[j][i] *= signs_[j % size];
    }
    put_back(node, node.height, rows);
  }
  for (FactorIndex index = nodes.count(); index-- > 0;) {
    const Supernode node = nodes[index];
    const Columns factor = panel(index);
    const Columns rows = gathered(node, node.height);
    const Columns own = rows.slice(0, factor.count);
    subtract_product(rows.slice(own.count, rows.count - own.count), below(factor), false, own, 1);
    divide(own, factor, false);
    put_back(node, node.width, rows);
  }
}

// With U = L21 inverse(L11): Z21 = -Z22 U, and Z11 = inverse(L11') S inverse(L11) - U' Z21.
void SignedFactor::invert() {
  const Supernodes nodes = supernodes();
  for (FactorIndex index = nodes.count(); index-- > 0;) {
    const Columns own = panel(index);
    const Columns lower = below(own);
    const Columns both = matrix_in(work_, own.rows, own.count);
    const Columns square = rows_from(both, 0, own.count);
    const Columns multipliers = below(both);
    for (PetscInt j = 0; j < own.count; ++j) {
      std::fill_n(square[j], own.count, 0.0);
      square[j][j] = signs_[j % block_size()];
    }
    copy(lower, multipliers);
    divide(both, own, false);
    blas::trsm('L', 'L', 'T', 'N', own.count, own.count, 1, own.data, own.stride, square.data,
               square.stride);
    if (lower.rows > 0) {
      const Columns trailing = trailing_of(own);
      visit_trailing(nodes[index], trailing, [](double& copied, double entry) { copied = entry; });
      blas::symm('L', 'L', lower.rows, own.count, -1, trailing.data, trailing.stride,
                 multipliers.data, multipliers.stride, 0, lower.data, lower.stride);
      blas::gemm('T', 'N', own.count, own.count, lower.rows, -1, multipliers.data,
                 multipliers.stride, lower.data, lower.stride, 1, square.data, square.stride);
    }
    copy(square, rows_from(own, 0, own.count));
  }
}

}  // namespace whittle
