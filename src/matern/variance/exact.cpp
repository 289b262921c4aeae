#include "matern/variance/exact.hpp"

#include "algebra/products.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

/// The diagonal of P C P', whole on every rank.
InverseEntries inverted_diagonal(UnscaledField& field, double approximation) {
  const Handle<Mat> whole = replicate(field.readout_matrix());
  const CompressedRows weights(whole);
  return field.solver().read_inverse_power(
      field.exponent(), weights.rows,
      [&](const SelectedInverse& inverse) {
        std::vector<double> diagonal(weights.rows, 0.0);
        for (PetscInt value = 0; value < weights.rows; ++value) {
          for (PetscInt a = weights.starts[value]; a < weights.starts[value + 1]; ++a) {
            for (PetscInt b = weights.starts[value]; b <= a; ++b) {
              diagonal[value] += (a == b ? 1 : 2) * weights.values[a] * weights.values[b] *
                                 inverse(weights.columns[a], weights.columns[b]);
            }
          }
        }
        return diagonal;
      },
      approximation);
}

}  // namespace

std::vector<double> variance_at(UnscaledField& field, const std::vector<PetscInt>& indices) {
  const PetscInt rows = field.rows();
  const PetscInt values = field.readout().size();
  const PetscInt first_value = sum_before(field.comm(), values);
  const PetscInt batch = field.batch_size();
  DenseMatrix store(rows, batch);
  std::vector<double> variances(indices.size(), 0.0);
  for (PetscInt first = 0; first < count_of(indices); first += batch) {
    const PetscInt count = std::min(batch, count_of(indices) - first);
    DenseMatrix units(values, count);
    for (PetscInt column = 0; column < count; ++column) {
      const PetscInt value = indices[first + column] - first_value;
      if (value >= 0 && value < values) units(value, column) = 1;
    }
    DenseMatrix loads = applied_transpose(field.readout_matrix(), units);
    const Columns responses = store.first(count);
    field.apply(UnscaledField::Operator::half_covariance, loads, responses);
    field.apply(UnscaledField::Operator::mass, responses, loads.all());
    for (PetscInt column = 0; column < count; ++column) {
      variances[first + column] =
          std::inner_product(responses[column], responses[column] + rows, loads.all()[column], 0.0);
    }
  }
  reduce_each(field.comm(), variances, MPI_SUM);
  return variances;
}

Variance exact_variance(UnscaledField& field, double tolerance, double approximation) {
  InverseEntries diagonal = inverted_diagonal(field, approximation);
  const PetscInt values = field.readout().size();
  const PetscInt first = sum_before(field.comm(), values);
  std::vector<PetscInt> doubtful;
  for (PetscInt value = 0; value < values; ++value) {
    if (field.varies(value) && diagonal.errors[first + value] > tolerance)
      doubtful.push_back(first + value);
  }
  doubtful = gather_to_all(field.comm(), doubtful);
  constexpr double affordable = 5e8;  // Rows times solves: some tens of seconds.
  const auto solves_each =
      static_cast<double>(1 + field.solver().shift_count(field.exponent() / 2));
  if (!doubtful.empty() &&
      solves_each * count_of(doubtful) * rows_of(field.solver().mass()) <= affordable) {
    field.solver().expect(count_of(doubtful));
    const std::vector<double> solved = variance_at(field, doubtful);
    for (std::size_t i = 0; i < doubtful.size(); ++i) {
      diagonal.values[doubtful[i]] = solved[i];
      diagonal.errors[doubtful[i]] = tolerance;
    }
  }

  Variance variance{{diagonal.values.begin() + first, diagonal.values.begin() + first + values}};
  for (PetscInt value = 0; value < values; ++value) {
    if (field.varies(value))
      variance.error = std::max(variance.error, diagonal.errors[first + value]);
  }
  variance.error = reduce(field.comm(), variance.error, MPI_MAX);
  return variance;
}

}  // namespace whittle
