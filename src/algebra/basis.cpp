#include "algebra/basis.hpp"

#include <cmath>

namespace whittle {

std::vector<double> orthonormalise(MPI_Comm comm, Columns vectors, PetscInt index) {
  const Columns basis = vectors.slice(0, index);
  const Columns vector = vectors.slice(index, 1);
  const auto length = [&] { return std::sqrt(inner_products(comm, vector, vector)(0, 0)); };
  const double before = length();
  double after = before;
  std::vector<double> coordinates(index, 0.0);
  // Gram-Schmidt, repeated if it cancelled enough to lose orthogonality.
  for (int pass = 0; pass < 2 && index > 0 && (pass == 0 || after < 0.7 * before); ++pass) {
    const DenseMatrix overlaps = inner_products(comm, basis, vector);
    multiply(basis, overlaps.all(), vector, -1, 1);
    for (PetscInt i = 0; i < index; ++i) coordinates[i] += overlaps(i, 0);
    after = length();
  }
  coordinates.push_back(after > 1e-14 * before ? after : 0);
  scale(coordinates.back() > 0 ? 1 / after : 0, vector);
  return coordinates;
}

}  // namespace whittle
