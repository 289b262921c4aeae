#include "infer/simple_kriging.hpp"

#include <cmath>
#include <limits>
#include <numeric>

#include "infer/covariance_route.hpp"
#include "infer/precision_route.hpp"
#include "matern/gaussian_parts.hpp"
#include "petsc/objects.hpp"
#include "solve/cost.hpp"

namespace whittle {
namespace {

/// Whether each row reads no more entries than a cell has.
bool is_local(Mat map) {
  constexpr PetscInt most_entries = 32;
  PetscInt first = 0;
  PetscInt last = 0;
  check(MatGetOwnershipRange(map, &first, &last));
  PetscInt longest = 0;
  for (PetscInt row = first; row < last; ++row) {
    PetscInt count = 0;
    check(MatGetRow(map, row, &count, nullptr, nullptr));
    longest = std::max(longest, count);
    check(MatRestoreRow(map, row, &count, nullptr, nullptr));
  }
  return !any_rank(comm_of(map), longest > most_entries);
}

bool suits_precision_route(const SparseForm& form, double observations) {
  constexpr double ordinary_bytes = 4e9;
  const double dense_bytes = sizeof(double) * observations * observations;
  if (dense_bytes > ordinary_bytes) return true;
  const int variables = Linearisation(form.exponent, form.largest_eigenvalue).size();
  const Workload work{static_cast<double>(rows_of(form.mass)), form.dimension, 1, 0,
                      std::pow(variables, 2)};
  // The precision's condition number, which data lower only where there are some.
  const double condition = std::pow(form.typical_eigenvalue, form.exponent);
  return estimated_factor_bytes(work) - block_bytes(work) < 2 * ordinary_bytes &&
         condition * std::numeric_limits<double>::epsilon() < PrecisionRoute::tolerated_error;
}

}  // namespace

bool takes_covariance_route(Mat map, Route wanted) {
  constexpr PetscInt few_observations = 2000;
  return wanted == Route::automatic ? rows_of(map) <= few_observations
                                    : wanted == Route::covariance;
}

Route chosen_route(const Gaussian& prior, Mat map, Route wanted) {
  if (takes_covariance_route(map, wanted)) return Route::covariance;
  const auto& form = parts_of(prior).sparse_form;
  const bool is_possible = form && is_assembled(map) && is_local(map);
  if (wanted == Route::automatic) {
    return is_possible && suits_precision_route(form(), rows_of(map)) ? Route::precision
                                                                      : Route::covariance;
  }
  if (is_possible) return wanted;
  throw InputError(form
                       ? "the precision route needs a sparse map with short rows, such as that of "
                         "values at points"
                       : "the precision route needs a Matérn prior with values at nodes, and not a "
                         "posterior or values on cells (p0)");
}

std::unique_ptr<SimpleKriging> make_kriging(Route route, const Gaussian& prior,
                                            const ObservationModel& model,
                                            std::unique_ptr<SimpleKriging> predecessor) {
  auto* sparse = dynamic_cast<PrecisionRoute*>(predecessor.get());
  std::unique_ptr<AnalysedFactor> spare = sparse != nullptr ? sparse->release_factor() : nullptr;
  predecessor.reset();
  if (route == Route::precision)
    return std::make_unique<PrecisionRoute>(prior, model, std::move(spare));
  return std::make_unique<CovarianceRoute>(prior, model);
}

std::vector<double> variances_by_products(Mat map, const std::vector<PetscInt>& rows,
                                          const LinearMap& covariance) {
  std::vector<double> variances;
  in_batches(comm_of(map), count_of(rows), [&](PetscInt first, PetscInt count) {
    DenseMatrix units(rows_of(map), count);
    for (PetscInt i = 0; i < count; ++i) units(rows[first + i], i) = 1;
    const DenseMatrix loads = back_projected(map, units);
    DenseMatrix images(loads.rows(), count);
    covariance(loads, images.all());
    const DenseMatrix block = inner_products(comm_of(map), loads, images);
    for (PetscInt i = 0; i < count; ++i) variances.push_back(block(i, i));
  });
  return variances;
}

std::vector<double> variances_by_products(Mat map, const LinearMap& covariance) {
  std::vector<PetscInt> rows(rows_of(map));
  std::iota(rows.begin(), rows.end(), 0);
  return variances_by_products(map, rows, covariance);
}

}  // namespace whittle
