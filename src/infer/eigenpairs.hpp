#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "algebra/dense.hpp"
#include "whittle/gaussian.hpp"

namespace whittle {

/// Samples less the mean: random vectors that do not depend on the number of ranks.
DenseMatrix deviations(const Gaussian& gaussian, std::uint64_t seed, std::uint64_t first,
                       PetscInt count);

/// Solutions of M C M psi = lambda M psi, largest first, orthonormal in M.
struct Eigenpairs {
  std::vector<double> values;
  DenseMatrix vectors;
};

/// Collective. Adds at least `count` of the largest that are not yet among the pairs, by SLEPc.
void add_eigenpairs(const Gaussian& gaussian, PetscInt count, const std::string& prefix,
                    Eigenpairs& pairs);

/// Collective. About the largest eigenvalue that is not among the pairs, from below.
double largest_missing_eigenvalue(const Gaussian& gaussian, const Eigenpairs& pairs);

/// Collective. The two-pass method of Saibaba, Lee and Kitanidis (2016), with samples as its random
/// vectors. It is exact if `count` is the number of vertices.
Eigenpairs randomized_eigenpairs(const Gaussian& gaussian, PetscInt count);

}  // namespace whittle
