#include "prior/variance/exact.hpp"

#include "petsc/objects.hpp"

namespace whittle {

std::vector<double> variance_at(UnscaledField& field, const std::vector<PetscInt>& indices) {
  const Mesh& mesh = field.mesh();
  const PetscInt rows = mesh.owned_count();
  const PetscInt first_row = mesh.first_index_of(rank_of(mesh.comm()));
  const PetscInt batch = field.batch_size();
  DenseMatrix inputs(rows, batch);
  DenseMatrix outputs(rows, batch);
  std::vector<double> variances(indices.size(), 0.0);
  for (PetscInt first = 0; first < count_of(indices); first += batch) {
    const PetscInt count = std::min(batch, count_of(indices) - first);
    const Columns loads = inputs.first(count);
    const Columns responses = outputs.first(count);
    for (PetscInt column = 0; column < count; ++column) {
      for (PetscInt row = 0; row < rows; ++row)
        loads[column][row] = first_row + row == indices[first + column] ? 1 : 0;
    }
    field.apply(UnscaledField::Operator::half_covariance, loads, responses);
    field.apply(UnscaledField::Operator::mass, responses, loads);
    for (PetscInt column = 0; column < count; ++column) {
      variances[first + column] =
          std::inner_product(loads[column], loads[column] + rows, responses[column], 0.0);
    }
  }
  reduce_each(mesh.comm(), variances, MPI_SUM);
  return variances;
}

Variance exact_variance(UnscaledField& field, double tolerance) {
  const Mesh& mesh = field.mesh();
  const PetscInt total = mesh.total_vertices();
  InverseEntries diagonal = field.solver().read_inverse_power(
      field.exponent(), total, [&](const SelectedInverse& inverse) {
        std::vector<double> entries(total);
        for (PetscInt row = 0; row < total; ++row) entries[row] = inverse(row, row);
        return entries;
      });

  const PetscInt first = mesh.first_index_of(rank_of(mesh.comm()));
  std::vector<PetscInt> doubtful;
  for (const PetscInt row : field.problem().shown_rows) {
    if (field.is_free(row) && diagonal.errors[first + row] > tolerance)
      doubtful.push_back(first + row);
  }
  doubtful = gather_to_all(mesh.comm(), doubtful);
  constexpr double affordable = 5e8;  // Rows times solves: some tens of seconds.
  const auto solves_each =
      static_cast<double>(1 + field.solver().shift_count(field.exponent() / 2));
  if (!doubtful.empty() && solves_each * count_of(doubtful) * total <= affordable) {
    field.solver().expect(count_of(doubtful));
    const std::vector<double> values = variance_at(field, doubtful);
    for (std::size_t i = 0; i < doubtful.size(); ++i) {
      diagonal.values[doubtful[i]] = values[i];
      diagonal.errors[doubtful[i]] = tolerance;
    }
  }

  Variance variance{
      {diagonal.values.begin() + first, diagonal.values.begin() + first + mesh.owned_count()}};
  for (const PetscInt row : field.problem().shown_rows) {
    if (field.is_free(row)) variance.error = std::max(variance.error, diagonal.errors[first + row]);
  }
  variance.error = reduce(mesh.comm(), variance.error, MPI_MAX);
  return variance;
}

}  // namespace whittle
