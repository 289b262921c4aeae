#include "whittle/distance.hpp"

#include <cmath>
#include <numeric>

#include "algebra/products.hpp"
#include "petsc/objects.hpp"
#include "whittle/karhunen_loeve.hpp"

namespace whittle {
namespace {

double trace_of(const KarhunenLoeve& expansion) {
  return std::accumulate(expansion.eigenvalues().begin(), expansion.eigenvalues().end(), 0.0);
}

/// Both figures are metrics, and this is each one's distance from a Gaussian to its truncation.
double truncation_error(const KarhunenLoeve& expansion) {
  return std::sqrt(std::max(trace_of(expansion) * (1 / expansion.captured_variance() - 1), 0.0));
}

}  // namespace

Distance distance(const Gaussian& first, const Gaussian& second, PetscInt modes) {
  constexpr PetscInt most_for_dense = 1500;
  constexpr PetscInt usual_modes = 200;
  Mat mass = first.mass();
  MPI_Comm comm = comm_of(mass);
  require_rows(mass, local_rows_of(second.covariance()), "the second Gaussian");
  if (modes == PETSC_DECIDE) modes = rows_of(mass) <= most_for_dense ? rows_of(mass) : usual_modes;
  const KarhunenLoeve a = karhunen_loeve(first, modes);
  const KarhunenLoeve b = karhunen_loeve(second, modes);

  DenseMatrix shift{ReadAccess(first.mean())};
  add(-1, ReadAccess(second.mean()), shift.all());
  const double uncoupled =
      inner_products(comm, shift, applied(mass, shift))(0, 0) + trace_of(a) + trace_of(b);

  DenseMatrix overlaps =
      inner_products(comm, ReadAccess(a.modes()), applied(mass, ReadAccess(b.modes())));
  double root_product = 0;
  for (PetscInt j = 0; j < modes; ++j) {
    for (PetscInt i = 0; i < modes; ++i) {
      const double weight = std::sqrt(a.eigenvalues()[i]) * std::sqrt(b.eigenvalues()[j]);
      root_product += weight * overlaps(i, j) * overlaps(i, j);
      overlaps(i, j) *= weight;
    }
  }
  const std::vector<double> values = singular_values(std::move(overlaps), false).values;
  const auto figure = [&](double coupled) {
    return std::sqrt(std::max(uncoupled - 2 * coupled, 0.0));
  };
  return {figure(std::accumulate(values.begin(), values.end(), 0.0)), figure(root_product),
          modes == rows_of(mass) ? 0 : truncation_error(a) + truncation_error(b)};
}

}  // namespace whittle
