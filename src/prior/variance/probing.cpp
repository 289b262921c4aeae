#include "prior/variance/probing.hpp"

#include <bitset>

#include "mesh/colouring.hpp"
#include "prior/variance/coarse_model.hpp"
#include "prior/variance/spot_check.hpp"

namespace whittle {
namespace {

/// The first 2^k probes leave only the terms between vertices whose colours agree in k bits. After
/// a whole round of colours, the signs are drawn afresh.
void fill_with_probes(const std::vector<std::int64_t>& keys, const std::vector<int>& colours,
                      std::int64_t first, Columns probes) {
  for (PetscInt column = 0; column < probes.count; ++column) {
    const std::int64_t probe = first + column;
    for (PetscInt row = 0; row < probes.rows; ++row) {
      const bool odd = std::bitset<colour_bits>(probe & colours[row]).count() % 2 == 1;
      probes[column][row] = (odd ? -1 : 1) * random_sign(keys[row], probe >> colour_bits);
    }
  }
}

}  // namespace

Variance variance_by_probing(UnscaledField& field, double tolerance, std::int64_t most_solves) {
  constexpr std::int64_t fewest_probes = 32;
  constexpr double usual_solves = 500;
  constexpr double safety = 1.25;  // The spot check is itself uncertain by about a tenth.
  field.solver().expect(usual_solves);
  SpotCheck check(field);
  CoarseModel coarse(field);
  const std::vector<int> colours = colour_vertices(field.mesh());
  const PetscInt rows = field.mesh().owned_count();
  const PetscInt batch = field.batch_size();
  DenseMatrix first_store(rows, batch);
  DenseMatrix second_store(rows, batch);

  std::vector<double> sums(rows, 0.0);
  Variance variance{sums, VarianceMethod::stochastic};
  std::int64_t done = 0;
  for (std::int64_t goal = 1;; goal *= 2) {
    const bool is_last = 2 * goal + checks_within(most_solves) > most_solves;
    if (goal < fewest_probes && !is_last) continue;
    while (done < goal) {
      const auto count = static_cast<PetscInt>(std::min<std::int64_t>(batch, goal - done));
      const Columns fields = first_store.first(count);
      const Columns loads = second_store.first(count);
      fill_with_probes(field.keys(), colours, done, fields);
      field.apply(UnscaledField::Operator::mass_root, fields, loads);
      field.apply(UnscaledField::Operator::half_covariance, loads, fields);
      add_products(1, fields, fields, sums);
      coarse.respond(loads, fields);
      add_products(-1, fields, fields, sums);
      done += count;
    }
    for (PetscInt row = 0; row < rows; ++row) {
      variance.values[row] = coarse.variance()[row] + sums[row] / static_cast<double>(done);
    }
    // What error is left after many probes is at few vertices, and takes more checks to find.
    check.grow_to(std::max(checks_within(most_solves), std::min(3 * goal / 4, most_solves - goal)));
    variance.error = check.error_of(variance.values);
    if (is_last || safety * variance.error <= tolerance) return variance;
  }
}

}  // namespace whittle
