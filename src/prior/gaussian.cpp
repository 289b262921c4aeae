#include "whittle/gaussian.hpp"

#include "petsc/columns.hpp"
#include "petsc/objects.hpp"

namespace whittle {

Handle<Vec> Gaussian::create_vector() const {
  return duplicate(mean());
}

void Gaussian::sample(std::uint64_t seed, std::uint64_t index, Vec field) const {
  const WriteAccess entries(field);
  require_rows(covariance(), entries.rows, "the sample");
  samples(seed, index, dense_view(comm_of(field), entries));
}

double Gaussian::negative_log_density(Vec field, Vec gradient) const {
  const Handle<Vec> deviation = create_vector();
  const Handle<Vec> product = create_vector();
  check(VecWAXPY(deviation, -1, mean(), field));
  check(MatMult(precision(), deviation, product));
  if (gradient != nullptr) check(VecCopy(product, gradient));
  double form = 0;
  check(VecDot(deviation, product, &form));
  return form / 2;
}

}  // namespace whittle
