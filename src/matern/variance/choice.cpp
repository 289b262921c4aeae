#include "matern/variance/choice.hpp"

#include "algebra/products.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

/// The fewest unknowns that part the mesh across an axis, through about their centre. A factor's
/// cost goes as the cube of that, so it tells a slab from a block with as many unknowns.
double separator_size(UnscaledField& field, double unknowns) {
  const CheckedDiscretisation& space = field.discretisation();
  const int dimension = field.solver().settings().dimension;
  if (space.space_dimension == 0) return std::pow(unknowns, 1 - 1.0 / dimension);

  Point sum{};
  for (const Point& point : space.points) sum = sum + (point - space.box.low);
  reduce_each(field.comm(), sum, MPI_SUM);
  // Off the centre, where a grid has a plane of points that rounding would divide.
  const Point cut = space.box.low + (1 / unknowns) * sum + 1.3717e-3 * space.box.extent();
  DenseMatrix below(field.rows(), space.space_dimension);
  for (int axis = 0; axis < space.space_dimension; ++axis) {
    for (PetscInt row = 0; row < field.rows(); ++row)
      below(row, axis) = space.points[row][axis] < cut[axis] ? 1 : 0;
  }
  const DenseMatrix reached = applied(field.solver().mass(), below);
  double fewest = unknowns;
  for (int axis = 0; axis < space.space_dimension; ++axis) {
    double count = 0;
    for (PetscInt row = 0; row < field.rows(); ++row)
      count += below(row, axis) == 0 && reached(row, axis) != 0 ? 1 : 0;
    count = reduce(field.comm(), count, MPI_SUM);
    if (count > 0) fewest = std::min(fewest, count);
  }
  // A cut can miss the mesh, as between two pieces; they are then taken to be bulky.
  return fewest < unknowns ? fewest : std::pow(unknowns, 1 - 1.0 / dimension);
}

}  // namespace

// The costs are rough seconds. A seed's field depends on the choice, so they must stay as they are,
// and are kept apart from those in solve/cost.cpp, which may be tuned.
VarianceMethod choose_variance_method(UnscaledField& field) {
  constexpr double always_exact = 50'000;
  constexpr double most_factor_entries = 1e9;
  const auto unknowns = static_cast<double>(rows_of(field.solver().mass()));
  const int dimension = field.solver().settings().dimension;
  const bool is_fractional = SplitPower(field.exponent()).fraction > 0;
  if (unknowns < (is_fractional && dimension == 3 ? always_exact / 2 : always_exact) ||
      dimension == 1) {
    return VarianceMethod::exact;
  }

  const double separator = separator_size(field, unknowns);
  const double blocks = dimension == 3 ? unknowns / (2 * std::pow(separator, 1.5)) : 1;
  const double inversion = 5e-10 * std::pow(separator, 3) * std::max(blocks, 1.0) + 4e-6 * unknowns;
  const double inversions = std::ceil(field.exponent()) + (is_fractional ? 4 : 0);
  const bool has_fractional_root = SplitPower(field.exponent() / 2).fraction > 0;
  const double solves = std::floor(field.exponent() / 2) + (has_fractional_root ? 5 : 0);
  const double probing = 4e-5 * unknowns * solves;
  const double entries = 6 * unknowns * std::log2(unknowns) + 15 * separator * separator;
  // The exact variance is worth twice the time.
  if (entries > most_factor_entries || inversions * inversion > 2 * probing)
    return VarianceMethod::stochastic;
  return is_fractional ? VarianceMethod::few_poles : VarianceMethod::exact;
}

}  // namespace whittle
