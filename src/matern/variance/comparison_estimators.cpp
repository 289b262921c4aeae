#include "matern/variance/comparison_estimators.hpp"

#include "algebra/basis.hpp"
#include "algebra/products.hpp"
#include "matern/noise.hpp"
#include "matern/variance/spot_check.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

void fill_with_signs(const UnscaledField& field, std::uint64_t first, Columns vectors) {
  for (PetscInt column = 0; column < vectors.count; ++column) {
    for (PetscInt row = 0; row < vectors.rows; ++row)
      vectors[column][row] = random_sign(field.keys()[row], first + column);
  }
}

void add_value_products(UnscaledField& field, double factor, ConstColumns first,
                        ConstColumns second, std::vector<double>& sums) {
  add_products(factor, applied(field.readout_matrix(), first),
               applied(field.readout_matrix(), second), sums);
}

}  // namespace

Variance variance_by_daon_stadler(UnscaledField& field, std::int64_t solves) {
  constexpr std::uint64_t seed = 0xDA0757AD1E4;  // Apart from the seeds that people choose.
  field.solver().expect(static_cast<double>(solves));
  SpotCheck check(field);
  check.grow_to(checks_within(solves));
  const std::int64_t samples = std::max<std::int64_t>((solves - check.solves()) / 2, 1);
  const PetscInt rows = field.rows();
  const PetscInt batch = field.batch_size();
  std::vector<DenseMatrix> stores(3, DenseMatrix(rows, batch));

  Variance variance{std::vector<double>(field.readout().size(), 0.0), VarianceMethod::daon_stadler};
  for (std::int64_t first = 0; first < samples; first += batch) {
    const auto count = static_cast<PetscInt>(std::min<std::int64_t>(batch, samples - first));
    const Columns z = stores[0].first(count);
    const Columns x = stores[1].first(count);
    const Columns weighted = stores[2].first(count);
    fill_with_noise(seed, first, field.keys(), z);
    field.apply(UnscaledField::Operator::half_covariance, z, x);
    field.apply(UnscaledField::Operator::mass, z, weighted);
    field.apply(UnscaledField::Operator::half_covariance, weighted, z);
    add_value_products(field, 1 / static_cast<double>(samples), x, z, variance.values);
  }
  variance.error = check.error_of(variance.values);
  return variance;
}

Variance variance_by_diag_plus_plus(UnscaledField& field, std::int64_t solves) {
  field.solver().expect(static_cast<double>(solves));
  SpotCheck check(field);
  check.grow_to(checks_within(solves));
  MPI_Comm comm = field.comm();
  const PetscInt rows = field.rows();
  // A third each for the sketch, the projection and the rest; a product is two solves.
  const auto rank = static_cast<PetscInt>(
      std::clamp<std::int64_t>((solves - check.solves()) / 6, 1, rows_of(field.solver().mass())));
  std::vector<DenseMatrix> stores(4, DenseMatrix(rows, rank));
  const Columns signs = stores[0].all();
  const Columns basis = stores[1].all();
  const Columns images = stores[2].all();
  const Columns projected = stores[3].all();

  fill_with_signs(field, 0, signs);
  field.apply(UnscaledField::Operator::covariance, signs, basis);
  for (PetscInt k = 0; k < rank; ++k) orthonormalise(comm, basis, k);
  field.apply(UnscaledField::Operator::covariance, basis, images);
  multiply(basis, inner_products(comm, basis, images).all(), projected);

  Variance variance{std::vector<double>(field.readout().size(), 0.0),
                    VarianceMethod::diag_plus_plus};
  add_value_products(field, 1, projected, basis, variance.values);
  fill_with_signs(field, rank, signs);
  field.apply(UnscaledField::Operator::covariance, signs, images);
  multiply(projected, inner_products(comm, basis, signs).all(), images, -1, 1);
  add_value_products(field, 1.0 / rank, signs, images, variance.values);
  variance.error = check.error_of(variance.values);
  return variance;
}

}  // namespace whittle
