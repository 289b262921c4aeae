#include "infer/nonlinear/lanczos.hpp"

#include <cmath>

#include "algebra/products.hpp"
#include "petsc/objects.hpp"
#include "support/text.hpp"

namespace whittle {

ConstColumns Lanczos::fields(PetscInt count) const {
  return {fields_.data(), problem_.rows(), count, problem_.rows()};
}

ConstColumns Lanczos::loads(PetscInt count) const {
  return {loads_.data(), problem_.rows(), count, problem_.rows()};
}

std::vector<double> Lanczos::make_next(DenseMatrix load) {
  const PetscInt count = size() + (next_is_a_start_ ? 0 : 1);
  std::vector<double> coordinates(count, 0.0);
  for (int pass = 0; pass < 2; ++pass) {
    const DenseMatrix overlaps = inner_products(problem_.comm(), fields(count), load);
    multiply(loads(count), overlaps, load.all(), -1, 1);
    add(1, overlaps, as_column(coordinates));
  }
  DenseMatrix field = applied(problem_.prior().covariance(), load);
  const double square = problem_.dot(load, field);
  const bool is_rounding = square <= 1e-28 * inner_product(coordinates, coordinates);
  coupling_ =
      is_rounding || count == rows_of(problem_.prior().covariance()) ? 0 : std::sqrt(square);
  if (!std::isfinite(coupling_)) throw Error("the misfit's derivatives are too large to work with");
  if (coupling_ > 0) {
    scale(1 / coupling_, field.all());
    scale(1 / coupling_, load.all());
  }
  next_ = {std::move(field), std::move(load)};
  return coordinates;
}

void Lanczos::start_from(DenseMatrix load) {
  next_is_a_start_ = true;
  make_next(std::move(load));
}

void Lanczos::step() {
  const bool follows = !std::exchange(next_is_a_start_, false);
  const double coupling = coupling_;
  fields_.insert(fields_.end(), next_.fields.entries().begin(), next_.fields.entries().end());
  loads_.insert(loads_.end(), next_.loads.entries().begin(), next_.loads.entries().end());
  projection_.push_back(make_next(problem_.hessian_product(next_.fields)));
  if (!follows) return;

  // Two successive vectors have now given both u' H v and v' H u.
  const PetscInt last = size() - 1;
  const double mirrored = projection_[last][last - 1];
  const double magnitude =
      coupling + std::sqrt((1 + std::abs(diagonal(last))) * (1 + std::abs(diagonal(last - 1))));
  if (std::abs(mirrored - coupling) > 0.05 * magnitude) {
    throw InputError("the misfit's Hessian is not symmetric: u' H v is " + to_text(coupling) +
                     " where v' H u is " + to_text(mirrored) + "; run check_derivatives");
  }
}

DenseMatrix Lanczos::projection(PetscInt first, PetscInt count) const {
  DenseMatrix block(count, count);
  for (PetscInt j = 0; j < count; ++j) {
    for (PetscInt i = 0; i <= j; ++i) block(i, j) = block(j, i) = projection_[first + j][first + i];
  }
  return block;
}

Directions Lanczos::combined(ConstColumns coefficients) const {
  Directions result{{problem_.rows(), coefficients.count}, {problem_.rows(), coefficients.count}};
  multiply(fields(coefficients.rows), coefficients, result.fields.all());
  multiply(loads(coefficients.rows), coefficients, result.loads.all());
  return result;
}

void Lanczos::deflate(Columns field) const {
  multiply(fields(size()), inner_products(problem_.comm(), loads(size()), field), field, -1, 1);
}

}  // namespace whittle
