#include "petsc/operator_sum.hpp"

#include <algorithm>

#include "whittle/error.hpp"

namespace whittle {
namespace {

/// Contiguous columns in `storage`, as many and as long as those of `shape`.
Columns columns_in(std::vector<double>& storage, ConstColumns shape) {
  storage.resize(static_cast<std::size_t>(shape.rows) * shape.count);
  return {storage.data(), shape.rows, shape.count, shape.rows};
}

void set_zero(Columns columns) {
  for (PetscInt column = 0; column < columns.count; ++column)
    std::fill_n(columns[column], columns.rows, 0.0);
}

void multiply_rows(const std::vector<double>& factors, Columns columns) {
  if (factors.empty()) return;
  for (PetscInt column = 0; column < columns.count; ++column) {
    for (PetscInt row = 0; row < columns.rows; ++row) columns[column][row] *= factors[row];
  }
}

void compose(std::vector<double>& scaling, const std::vector<double>& factors) {
  scaling.resize(factors.size(), 1);
  multiply_rows(factors, as_column(scaling));
}

}  // namespace

OperatorSum::OperatorSum(ShellDefinition definition) : local_rows_(definition.local_rows) {
  if (!definition.multiply_transpose) definition.multiply_transpose = definition.multiply;
  terms_.push_back({std::make_shared<const ShellDefinition>(std::move(definition)), {}, {}});
}

void OperatorSum::Term::multiply(bool transposed, ConstColumns input, Columns output) const {
  const Scaling& before = transposed ? left : right;
  std::vector<double> storage;
  if (!before.empty()) {
    const Columns scaled = columns_in(storage, input);
    copy(input, scaled);
    multiply_rows(before, scaled);
    input = scaled;
  }
  (transposed ? matrix->multiply_transpose : matrix->multiply)(input, output);
  multiply_rows(transposed ? right : left, output);
}

void OperatorSum::multiply(bool transposed, ConstColumns input, Columns output) const {
  terms_.empty() ? set_zero(output) : terms_.front().multiply(transposed, input, output);
  std::vector<double> storage;
  for (std::size_t k = 1; k < terms_.size(); ++k) {
    const Columns product = columns_in(storage, output);
    terms_[k].multiply(transposed, input, product);
    whittle::add(1, product, output);
  }
  if (diagonal_.empty()) return;
  for (PetscInt column = 0; column < output.count; ++column) {
    for (PetscInt row = 0; row < output.rows; ++row)
      output[column][row] += diagonal_[row] * input[column][row];
  }
}

bool OperatorSum::has_diagonal() const {
  return std::all_of(terms_.begin(), terms_.end(),
                     [](const Term& term) { return static_cast<bool>(term.matrix->diagonal); });
}

void OperatorSum::get_diagonal(Columns diagonal) const {
  if (!has_diagonal()) throw Error("the diagonal of this matrix is not known");
  diagonal_.empty() ? set_zero(diagonal) : copy(as_column(diagonal_), diagonal);
  std::vector<double> storage;
  const Columns part = columns_in(storage, diagonal);
  for (const Term& term : terms_) {
    term.matrix->diagonal(part);
    multiply_rows(term.left, part);
    multiply_rows(term.right, part);
    whittle::add(1, part, diagonal);
  }
}

void OperatorSum::set_to_zero() {
  terms_.clear();
  diagonal_.clear();
}

void OperatorSum::scale(double factor) {
  scale_rows(std::vector<double>(local_rows_, factor));
}

void OperatorSum::scale_rows(const std::vector<double>& factors) {
  for (Term& term : terms_) compose(term.left, factors);
  multiply_rows(factors, as_column(diagonal_));
}

void OperatorSum::scale_columns(const std::vector<double>& factors) {
  for (Term& term : terms_) compose(term.right, factors);
  multiply_rows(factors, as_column(diagonal_));
}

void OperatorSum::add_to_diagonal(const std::vector<double>& values) {
  if (values.empty()) return;
  diagonal_.resize(values.size());
  whittle::add(1, as_column(values), as_column(diagonal_));
}

void OperatorSum::add(double factor, OperatorSum other) {
  other.scale(factor);
  terms_.insert(terms_.end(), other.terms_.begin(), other.terms_.end());
  add_to_diagonal(other.diagonal_);
}

}  // namespace whittle
