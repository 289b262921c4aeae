#include "infer/trend.hpp"

#include <cmath>

#include "petsc/objects.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

double norm_of(ConstColumns column) {
  double largest = 0;
  for (PetscInt i = 0; i < column.rows; ++i) largest = std::max(largest, std::abs(column.data[i]));
  double sum = 0;
  for (PetscInt i = 0; i < column.rows && largest > 0; ++i)
    sum += std::pow(column.data[i] / largest, 2);
  return largest * std::sqrt(sum);
}

/// Takes the parts along orthonormal columns out of a vector, and gives their sizes.
DenseMatrix project_out(ConstColumns basis, Columns vector) {
  DenseMatrix sizes(basis.count, 1);
  for (int pass = 0; pass < 2 && basis.count > 0; ++pass) {
    const DenseMatrix more = inner_products(PETSC_COMM_SELF, basis, vector);
    multiply(basis, more, vector, -1, 1);
    add(1, more, sizes.all());
  }
  return sizes;
}

}  // namespace

double Likelihood::log_likelihood(double factor) const {
  return -(form / factor + log_determinant + count * std::log(2 * M_PI * factor)) / 2;
}

Trend::Trend(ConstColumns columns, std::vector<std::string> names, bool has_constant)
    : names_(std::move(names)), basis_(columns), factor_(columns.count, columns.count) {
  constexpr double rounding = 1e-13;
  constexpr double collinear = 1e-6;  // Tables often have no more digits.
  for (PetscInt j = 0; j < size(); ++j) {
    const Columns column = basis_.all().slice(j, 1);
    const double whole = norm_of(column);
    const DenseMatrix sizes = project_out(basis_.first(j), column);
    const double left = factor_(j, j) = norm_of(column);
    double variation = left;
    for (PetscInt i = 0; i < j; ++i) {
      factor_(j, i) = sizes(i, 0);
      if (i > 0 || !has_constant) variation = std::hypot(variation, sizes(i, 0));
    }
    if (has_constant && j == 0 && left == 0)
      throw InputError("these observations cannot tell a constant mean; give it");
    const std::string name = "the covariate " + quote(names_[j]);
    if (!(variation > rounding * whole))
      throw InputError(name + " is the same at every observation; leave it out");
    if (!(left > collinear * variation + rounding * whole)) {
      throw InputError(name + " is collinear with " +
                       join({names_.begin(), names_.begin() + j}, ", ") + " at these " +
                       std::to_string(columns.rows) + " observations; leave one out");
    }
    scale(1 / left, column);
  }
}

std::vector<double> Trend::remove_from(std::vector<double>& values) const {
  if (size() == 0) return {};
  DenseMatrix coefficients = project_out(basis_, as_column(values));
  solve_lower(factor_, true, coefficients.all());
  return coefficients.entries();
}

Trend::Estimate Trend::estimate(SimpleKriging& kriging, std::vector<double> values) const {
  const PetscInt count = size();
  Estimate result;
  result.coefficients = remove_from(values);
  DenseMatrix both(count_of(values), count + 1);
  copy(basis_, both.first(count));
  copy(as_column(values), both.all().slice(count, 1));
  const DenseMatrix gram = kriging.gram_matrix(both);
  result.likelihood = {gram(count, count), kriging.log_determinant(),
                       static_cast<double>(values.size())};
  result.residuals = std::move(values);
  if (count == 0) return result;

  DenseMatrix factor(rows_from(gram.all().slice(0, count), 0, count));
  if (!factorise_lower(factor))
    throw InputError("these observations cannot tell the trend's coefficients apart");
  DenseMatrix white(rows_from(gram.all().slice(count, 1), 0, count));
  solve_lower(factor, false, white.all());
  result.likelihood.form =
      std::max(result.likelihood.form - inner_product(white.entries(), white.entries()), 0.0);

  result.root = unit_vectors(count, 0, count);
  solve_lower(factor, true, result.root.all());
  result.deviations = DenseMatrix(basis_.rows(), count);
  multiply(basis_, result.root, result.deviations.all());
  solve_lower(factor_, true, result.root.all());
  multiply(result.root, white, as_column(result.coefficients), 1, 1);
  multiply(result.deviations, white, as_column(result.residuals), -1, 1);
  return result;
}

std::vector<Coefficient> Trend::coefficients(const Estimate& estimate, double factor) const {
  std::vector<double> variances(size(), 0.0);
  add_products(factor, estimate.root, estimate.root, variances);
  std::vector<Coefficient> result(size());
  for (PetscInt i = 0; i < size(); ++i)
    result[i] = {names_[i], estimate.coefficients[i], std::sqrt(variances[i])};
  return result;
}

std::vector<std::string> trend_names(const std::vector<Covariate>& covariates, bool has_constant) {
  std::vector<std::string> names(has_constant ? 1 : 0, Trend::constant_name);
  for (const Covariate& covariate : covariates) names.push_back(covariate.name);
  return names;
}

DenseMatrix trend_values(const std::vector<Covariate>& covariates, bool has_constant,
                         PetscInt rows) {
  PetscInt next = has_constant ? 1 : 0;
  DenseMatrix values(rows, next + count_of(covariates));
  for (const Covariate& covariate : covariates) {
    const std::string name = "the covariate " + quote(covariate.name);
    if (count_of(covariate.values) != rows) {
      throw InputError(name + " has " + std::to_string(covariate.values.size()) +
                       " values, and the map has " + std::to_string(rows) + " rows");
    }
    for (const double value : covariate.values) require_sign(value, Sign::any, name);
    copy(as_column(covariate.values), values.all().slice(next++, 1));
  }
  return values;
}

}  // namespace whittle
