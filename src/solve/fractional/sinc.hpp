// The sinc quadrature of Bonito and Pasciak for x^-s, with the sizes that Antil and Saibaba (2024)
// use.
#pragma once

#include <cstdint>
#include <vector>

#include "algebra/partial_fractions.hpp"

namespace whittle {

struct SincRule {
  /// The paper's h: 1 over the number of vertices along a side.
  double spacing = 0;

  /// What x = 1 is when lengths are in units of the domain's side, as in the paper.
  double unit = 1;

  std::int64_t shift_count(double power) const;
  PartialFractions fractions(double power) const;
  std::vector<double> preconditioner_shifts() const { return {1e8 / unit, 1e4 / unit, 1e2 / unit}; }
};

}  // namespace whittle
