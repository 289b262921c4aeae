#include "matern/variance/probing.hpp"

#include <bitset>

#include "algebra/products.hpp"
#include "matern/variance/coarse_model.hpp"
#include "matern/variance/colouring.hpp"
#include "matern/variance/spot_check.hpp"

namespace whittle {
namespace {

/// The first 2^k probes leave only the terms between unknowns whose colours agree in k bits. After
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

/// Unknowns that are numbered together are often near each other.
std::vector<int> colours_by_key(const UnscaledField& field) {
  std::vector<int> colours;
  for (const std::int64_t key : field.keys())
    colours.push_back(static_cast<int>(key % (1 << colour_bits)));
  return colours;
}

}  // namespace

Variance variance_by_probing(UnscaledField& field, double tolerance, std::int64_t most_solves) {
  constexpr std::int64_t fewest_probes = 32;
  constexpr double usual_solves = 500;
  constexpr double safety = 1.25;  // The spot check is itself uncertain by about a tenth.
  field.solver().expect(usual_solves);
  SpotCheck check(field);
  const bool has_points = field.discretisation().space_dimension > 0;
  std::optional<CoarseModel> coarse;
  if (has_points) coarse.emplace(field);
  const std::vector<int> colours =
      has_points ? colour_points(points_of(field)) : colours_by_key(field);
  const PetscInt rows = field.rows();
  const PetscInt batch = field.batch_size();
  DenseMatrix first_store(rows, batch);
  DenseMatrix second_store(rows, batch);

  std::vector<double> sums(field.readout().size(), 0.0);
  std::vector<double> coarse_sums(rows, 0.0);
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
      const DenseMatrix values = applied(field.readout_matrix(), fields);
      add_products(1, values, values, sums);
      done += count;
      if (!coarse) continue;
      coarse->respond(loads, fields);
      add_products(1, fields, fields, coarse_sums);
    }
    // The coarse model's own error has mean zero, and is close to the field's.
    std::vector<double> correction = coarse ? coarse->variance() : coarse_sums;
    add(-1 / static_cast<double>(done), as_column(coarse_sums), as_column(correction));
    variance.values = applied(field.readout_matrix(), as_column(correction)).entries();
    add(1 / static_cast<double>(done), as_column(sums), as_column(variance.values));
    // What error is left after many probes is at few unknowns, and takes more checks to find.
    check.grow_to(std::max(checks_within(most_solves), std::min(3 * goal / 4, most_solves - goal)));
    variance.error = check.error_of(variance.values);
    if (is_last || safety * variance.error <= tolerance) return variance;
  }
}

}  // namespace whittle
