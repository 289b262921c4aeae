#include "algebra/quadrature.hpp"

#include <petscdt.h>

#include "petsc/error.hpp"

namespace whittle {

std::vector<QuadraturePoint> gauss_legendre(int count) {
  std::vector<double> places(count);
  std::vector<double> weights(count);
  check(PetscDTGaussQuadrature(count, 0, 1, places.data(), weights.data()));
  std::vector<QuadraturePoint> rule(count);
  for (int i = 0; i < count; ++i) rule[i] = {places[i], weights[i]};
  return rule;
}

}  // namespace whittle
