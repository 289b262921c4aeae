#include "matern/variance/trace.hpp"

#include "petsc/objects.hpp"

namespace whittle {

std::optional<double> exact_trace(UnscaledField& field, const Restriction& scaled) {
  if (!field.solver().inversion_fits()) return std::nullopt;
  std::vector<PetscInt> indices = scaled.rows;
  const PetscInt first = sum_before(field.comm(), field.rows());
  for (PetscInt& index : indices) index += first;
  indices = gather_to_all(field.comm(), indices);
  const std::vector<double> scale = gather_to_all(field.comm(), scaled.factors);
  const Handle<Mat> whole = replicate(field.value_mass());
  const CompressedRows weights(whole);

  const InverseEntries trace =
      field.solver().read_inverse_power(field.exponent(), 1, [&](const SelectedInverse& inverse) {
        long double sum = 0;
        for (PetscInt i = 0; i < weights.rows; ++i) {
          for (PetscInt at = weights.starts[i]; at < weights.starts[i + 1]; ++at) {
            const PetscInt j = weights.columns[at];
            if (scale[i] * scale[j] == 0) continue;  // A fixed unknown is joined to no other.
            sum += scale[i] * scale[j] * weights.values[at] * inverse(indices[i], indices[j]);
          }
        }
        return std::vector{static_cast<double>(sum)};
      });
  constexpr double worse_than_estimate = 1e-3;
  return trace.errors[0] < worse_than_estimate ? std::optional(trace.values[0]) : std::nullopt;
}

double estimated_trace(UnscaledField& field, const Restriction& scaled,
                       const std::vector<double>& variance) {
  constexpr int samples = 16;
  constexpr std::uint64_t seed = 0x7124CE;
  Mat mass = field.value_mass();
  const Handle<Vec> sample = make_input_vector(mass);
  const Handle<Vec> weighted = duplicate(sample);
  check(MatGetRowSum(mass, weighted));
  const std::vector<double> lumped = values_of(weighted);
  double trace = std::inner_product(lumped.begin(), lumped.end(), variance.begin(), 0.0);
  for (int index = 0; index < samples; ++index) {
    field.draw(seed, index, WriteAccess(sample), scaled);
    check(MatMult(mass, sample, weighted));
    const ReadAccess u(sample);
    const ReadAccess mass_u(weighted);
    for (PetscInt i = 0; i < u.rows; ++i)
      trace += u.data[i] * (mass_u.data[i] - lumped[i] * u.data[i]) / samples;
  }
  return reduce(field.comm(), trace, MPI_SUM);
}

}  // namespace whittle
