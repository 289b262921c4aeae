#include "solve/cholesky/inverse_entries.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "petsc/communication.hpp"
#include "petsc/objects.hpp"
#include "solve/fractional/rational.hpp"
#include "solve/fractional/simple_poles.hpp"

namespace whittle {
namespace {

constexpr double roundoff = std::numeric_limits<double>::epsilon();

/// A little below it, by inverse iteration from the constant, which is close to the lowest mode.
double least_eigenvalue(Pencil& pencil, Cholesky& cholesky) {
  constexpr int iterations = 10;
  cholesky.factorise(0);
  Block mode;
  mode.reshape(rows_of(pencil.mass()), 1, 1);
  mode.fill(1);
  double eigenvalue = 1;
  for (int iteration = 0; iteration < iterations; ++iteration) {
    pencil.apply_mass(mode);
    cholesky.solve(mode);
    eigenvalue = 1 / *std::max_element(mode.data(), mode.data() + mode.size());
    mode.assign(eigenvalue, mode);
  }
  return std::max(0.9 * eigenvalue, 1.0);
}

}  // namespace

InverseEntries read_inverse_power(MPI_Comm comm, Pencil& pencil, const Cholesky& analysis,
                                  double power, std::size_t count, const InverseReader& read,
                                  double tolerance) {
  const double stencil_tolerance = std::max(3e-7, tolerance);
  const double fraction_tolerance = std::max(1e-7, tolerance);
  const SplitPower split(power);
  const double largest = pencil.typical_largest_eigenvalue();
  const auto plan = [&](double least) {
    const Interval spectrum{least, std::max(least, pencil.largest_eigenvalue())};
    return with_simple_poles(split.whole,
                             split.fraction > 0
                                 ? rational_power(split.fraction, spectrum, fraction_tolerance)
                                 : PartialFractions{},
                             least, roundoff / 2 * largest / least, stencil_tolerance);
  };
  Cholesky cholesky(analysis);
  SimplePoles poles = plan(1);
  if (poles.error > stencil_tolerance && pencil.is_nodal()) {
    double least = 1;
    on_first_rank(comm, [&] { least = least_eigenvalue(pencil, cholesky); });
    broadcast(comm, least);
    poles = plan(least);
  }

  InverseEntries result{std::vector<double>(count, 0.0), std::vector<double>(count, 0.0)};
  collectively(comm, [&] {
    for (std::size_t term = rank_of(comm); term < poles.fractions.size(); term += size_of(comm)) {
      const auto [shift, weight] = poles.fractions[term];
      const std::vector<double> values = read(cholesky.selected_inverse(shift));
      for (std::size_t i = 0; i < count; ++i) {
        result.values[i] += weight * values[i];
        result.errors[i] += 4 * roundoff * std::abs(weight * values[i]);
      }
    }
  });
  reduce_each(comm, result.values, MPI_SUM);
  reduce_each(comm, result.errors, MPI_SUM);
  for (std::size_t i = 0; i < count; ++i) {
    result.errors[i] =
        result.values[i] > 0 ? tolerance + poles.error + result.errors[i] / result.values[i] : 1;
  }
  return result;
}

}  // namespace whittle
