#include "solve/fractional/linearisation.hpp"

#include <algorithm>
#include <cmath>

#include "solve/fractional/rational.hpp"

namespace whittle {
namespace {

/// x^-power, with the fewest poles, on the longest interval up to `largest` that they can serve.
PartialFractions fractions_below(double largest, double power) {
  // The error is about 4 sin(pi power) exp(-2 pi^2 poles / log(16 condition)).
  const double reach = 2 * M_PI * M_PI / std::log(4.1 / Linearisation::tolerance);
  const int poles = std::max(2, static_cast<int>(std::ceil(std::log(16 * largest) / reach)));
  PartialFractions fractions =
      rational_power_with(poles, power, {16 * largest * std::exp(-reach * poles), largest});
  std::sort(fractions.begin(), fractions.end(),
            [](const Fraction& a, const Fraction& b) { return a.shift < b.shift; });
  return fractions;
}

/// The sum of the fractions is zero once between each two of their poles.
double shift_of_zero(const PartialFractions& fractions, double low, double high) {
  for (int halving = 0; halving < 100; ++halving) {
    const double middle = (low + high) / 2;
    (evaluate(fractions, -middle) > 0 ? high : low) = middle;
  }
  return low;
}

/// Sets an entry of x A + B, and its mirror image, to slope x + constant.
void set(Linearisation& form, int i, int j, double slope, double constant) {
  form.of_stiffness(i, j) = form.of_stiffness(j, i) = slope;
  form.of_mass(i, j) = form.of_mass(j, i) = constant;
}

/// The inverse of a sum of fractions. The variables are the partial sums of independent fields.
void add_chain(Linearisation& form, const PartialFractions& fractions) {
  for (const auto& [shift, weight] : fractions) {
    const int own = form.size();
    set(form, own, own, 1 / weight, shift / weight);
    if (own > 0) {
      set(form, own, own - 1, -1 / weight, -shift / weight);
      form.of_stiffness(own - 1, own - 1) += 1 / weight;
      form.of_mass(own - 1, own - 1) += shift / weight;
    }
    form.signs.push_back(1);
    form.shifts.push_back(shift);
    form.log_factor -= std::log(weight);
  }
}

/// x^2 times a sum of fractions, with a variable for each.
void add_star(Linearisation& form, const PartialFractions& fractions) {
  const auto centre = static_cast<int>(fractions.size());
  double total = 0;
  form.shifts = {0, 0};
  for (int leaf = 0; leaf < centre; ++leaf) {
    const auto [shift, weight] = fractions[leaf];
    set(form, leaf, leaf, -1 / weight, -shift / weight);
    set(form, leaf, centre, 1, 0);
    form.signs.push_back(-1);
    if (leaf > 0) form.shifts.push_back(shift_of_zero(fractions, fractions[leaf - 1].shift, shift));
    form.log_factor -= std::log(weight);
    total += weight;
  }
  form.signs.push_back(1);
  form.log_factor += std::log(total);
}

/// Multiplies by x^2 what the variables so far leave, which is 1 if there are none.
void add_square(Linearisation& form) {
  const int next = form.size();
  next > 0 ? set(form, next, next - 1, 0, 1) : set(form, 0, 0, 0, -1);
  set(form, next + 1, next, 1, 0);
  form.signs.insert(form.signs.end(), {-1, 1});
  form.shifts.insert(form.shifts.end(), {0, 0});
}

}  // namespace

Linearisation::Linearisation(double power, double largest) {
  const auto [whole, fraction] = SplitPower(power);
  const bool is_odd = whole % 2 == 1;
  const PartialFractions fractions =
      fraction > 0 ? fractions_below(largest, is_odd ? 1 - fraction : fraction)
                   : PartialFractions();
  const int variables = whole + static_cast<int>(fractions.size());
  of_stiffness = of_mass = DenseMatrix(variables, variables);
  if (fraction > 0) {
    is_odd ? add_star(*this, fractions) : add_chain(*this, fractions);
  } else if (is_odd) {
    add_chain(*this, {{0, 1}});
  }
  while (size() < variables) add_square(*this);
}

}  // namespace whittle
