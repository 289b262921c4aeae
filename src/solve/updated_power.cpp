#include "solve/updated_power.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "algebra/sparse_matrix.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

SymmetricPattern joined_pattern(const CompressedRows& matrix,
                                std::vector<std::pair<PetscInt, PetscInt>> pairs) {
  std::sort(pairs.begin(), pairs.end());
  SymmetricPattern pattern;
  auto pair = pairs.begin();
  for (PetscInt row = 0; row < matrix.rows; ++row) {
    std::vector<FactorIndex>& columns = pattern.columns;
    columns.insert(columns.end(), matrix.columns + matrix.starts[row],
                   matrix.columns + matrix.starts[row + 1]);
    for (; pair != pairs.end() && pair->first == row; ++pair) columns.push_back(pair->second);
    const auto first = columns.begin() + pattern.starts.back();
    std::sort(first, columns.end());
    columns.erase(std::unique(first, columns.end()), columns.end());
    pattern.starts.push_back(static_cast<FactorIndex>(columns.size()));
  }
  return pattern;
}

std::vector<double> values_on(const SymmetricPattern& pattern, const CompressedRows& matrix) {
  std::vector<double> values(pattern.columns.size(), 0.0);
  for (PetscInt row = 0; row < matrix.rows; ++row) {
    for (PetscInt at = matrix.starts[row]; at < matrix.starts[row + 1]; ++at)
      values[pattern.place(row, matrix.columns[at]).value()] = matrix.values[at];
  }
  return values;
}

DenseMatrix single_entry(double value) {
  DenseMatrix matrix(1, 1);
  matrix(0, 0) = value;
  return matrix;
}

}  // namespace

UpdatedPower::UpdatedPower(Mat stiffness, Mat mass, Linearisation form,
                           std::vector<std::pair<PetscInt, PetscInt>> pairs,
                           std::unique_ptr<AnalysedFactor> spare)
    : form_(std::move(form)), analysed_(std::move(spare)) {
  SymmetricPattern wanted = joined_pattern(CompressedRows(stiffness), std::move(pairs));
  if (!analysed_ || pattern().starts != wanted.starts || pattern().columns != wanted.columns) {
    analysed_.reset();
    analysed_ = std::make_unique<AnalysedFactor>(std::move(wanted));
  }
  stiffness_ = values_on(pattern(), CompressedRows(stiffness));
  mass_ = values_on(pattern(), CompressedRows(mass));
}

void UpdatedPower::assemble(const DenseMatrix& of_stiffness, const DenseMatrix& of_mass,
                            std::vector<double> signs, bool with_update) {
  const PetscInt size = count_of(signs);
  const SymmetricPattern& places = pattern();
  factor().clear(std::move(signs));
  for (FactorIndex row = 0; row < places.rows(); ++row) {
    for (auto at = places.starts[row]; at < places.starts[row + 1] && places.columns[at] <= row;
         ++at) {
      const Columns block = factor().block(row, places.columns[at]);
      for (PetscInt j = 0; j < size; ++j) {
        for (PetscInt i = 0; i < size; ++i)
          block[j][i] = stiffness_[at] * of_stiffness(i, j) + mass_[at] * of_mass(i, j);
      }
      if (with_update) block[size - 1][size - 1] += update_[at];
    }
  }
}

// From factors of K + shift M, which are far better conditioned than the whole.
double UpdatedPower::log_determinant_without_update() {
  std::map<double, int> counts;
  for (const double shift : form_.shifts) ++counts[shift];
  double sum = static_cast<double>(pattern().rows()) * form_.log_factor;
  for (const auto& [shift, count] : counts) {
    assemble(single_entry(1), single_entry(shift), {1}, false);
    if (!factor().factorise())
      throw Error("the operator is singular in double precision; shorten the range");
    sum += count * factor().log_determinant();
  }
  return sum;
}

bool UpdatedPower::factorise_whole() {
  assemble(form_.of_stiffness, form_.of_mass, form_.signs, true);
  return holds_factor_ = factor().factorise();
}

double UpdatedPower::factorise(std::vector<double> update) {
  update_ = std::move(update);
  inverse_.clear();
  if (!own_log_determinant_) own_log_determinant_ = log_determinant_without_update();
  if (!factorise_whole()) return rounding_error_ = std::numeric_limits<double>::infinity();
  log_determinant_ = factor().log_determinant() - *own_log_determinant_;

  const int size = form_.size();
  DenseMatrix ones(1, static_cast<PetscInt>(pattern().rows()) * size);
  std::fill_n(ones.data(), ones.size(), 1.0);
  DenseMatrix found = product(ones, true);
  factor().solve(found.all());
  rounding_error_ = 0;
  for (PetscInt i = size - 1; i < found.columns(); i += size) {
    if (const double error = std::abs(found(0, i) - 1); !(error <= rounding_error_))
      rounding_error_ = error;
  }
  return rounding_error_;
}

DenseMatrix UpdatedPower::product(const DenseMatrix& vectors, bool with_update) const {
  const SymmetricPattern& places = pattern();
  const PetscInt count = vectors.rows();
  const int size = form_.size();
  const PetscInt run = count * size;
  DenseMatrix result(count, vectors.columns());
  std::vector<double> by_stiffness(run);
  std::vector<double> by_mass(run);
  for (FactorIndex row = 0; row < places.rows(); ++row) {
    double* own = result.data() + row * run;
    std::fill(by_stiffness.begin(), by_stiffness.end(), 0.0);
    std::fill(by_mass.begin(), by_mass.end(), 0.0);
    for (auto at = places.starts[row]; at < places.starts[row + 1]; ++at) {
      const double* other = vectors.all().data + places.columns[at] * run;
      for (PetscInt i = 0; i < run; ++i) {
        by_stiffness[i] += stiffness_[at] * other[i];
        by_mass[i] += mass_[at] * other[i];
      }
      for (PetscInt i = run - count; with_update && i < run; ++i) own[i] += update_[at] * other[i];
    }
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < size; ++j) {
        const double a = form_.of_stiffness(i, j);
        const double b = form_.of_mass(i, j);
        for (PetscInt k = 0; k < count; ++k)
          own[i * count + k] += a * by_stiffness[j * count + k] + b * by_mass[j * count + k];
      }
    }
  }
  return result;
}

void UpdatedPower::solve(Columns vectors, DenseMatrix* energies) {
  if (!holds_factor_) factorise_whole();
  const int size = form_.size();
  const auto with_loads = [&](DenseMatrix rows) {
    for (PetscInt j = 0; j < vectors.count; ++j) {
      for (PetscInt i = 0; i < vectors.rows; ++i) rows(j, i * size + size - 1) += vectors[j][i];
    }
    return rows;
  };
  DenseMatrix solutions = with_loads(DenseMatrix(vectors.count, vectors.rows * size));
  factor().solve(solutions.all());

  // Iterative refinement. Energies need less, since a likelihood is stationary at the solution.
  const double wanted = energies != nullptr ? 1e-5 : 1e-9;
  const double rate = std::min(rounding_error_, 0.1);
  for (int step = 1; std::pow(rate, step) > wanted; ++step) {
    DenseMatrix images = product(solutions, true);
    scale(-1, images.all());
    DenseMatrix corrections = with_loads(std::move(images));
    factor().solve(corrections.all());
    add(1, corrections, solutions.all());
  }

  for (PetscInt j = 0; j < vectors.count; ++j) {
    for (PetscInt i = 0; i < vectors.rows; ++i) vectors[j][i] = solutions(j, i * size + size - 1);
  }
  if (energies == nullptr) return;
  const DenseMatrix images = product(solutions, false);
  *energies = DenseMatrix(vectors.count, vectors.count);
  for (PetscInt k = 0; k < images.columns(); ++k) {
    for (PetscInt j = 0; j < vectors.count; ++j) {
      for (PetscInt i = 0; i < vectors.count; ++i)
        (*energies)(i, j) += solutions(i, k) * images(j, k);
    }
  }
}

const std::vector<double>& UpdatedPower::inverse() {
  if (!inverse_.empty()) return inverse_;
  factor().invert();
  holds_factor_ = false;
  const SymmetricPattern& places = pattern();
  const int last = form_.size() - 1;
  for (FactorIndex row = 0; row < places.rows(); ++row) {
    for (auto at = places.starts[row]; at < places.starts[row + 1]; ++at)
      inverse_.push_back(factor().block(row, places.columns[at])[last][last]);
  }
  return inverse_;
}

}  // namespace whittle
