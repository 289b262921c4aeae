#include "matern/sparse_precision.hpp"

#include <cmath>

#include "matern/noise.hpp"
#include "solve/spectrum.hpp"

namespace whittle {

int nearest_whole_exponent(const UnscaledField& field) {
  return std::max(static_cast<int>(std::lround(field.exponent())), 1);
}

Handle<Mat> lumped_precision(UnscaledField& field) {
  Mat stiffness = field.solver().stiffness();
  Mat mass = field.solver().mass();
  const Handle<Vec> lumped = make_input_vector(stiffness);
  double total = 0;
  double trace = 0;
  check(MatGetRowSum(mass, lumped));
  check(VecSum(lumped, &total));
  check(MatGetDiagonal(mass, lumped));
  check(VecSum(lumped, &trace));
  check(VecScale(lumped, total / trace));
  check(VecReciprocal(lumped));

  Handle<Mat> step;
  Handle<Mat> result;
  check(MatDuplicate(stiffness, MAT_COPY_VALUES, step.put()));
  check(MatDuplicate(stiffness, MAT_COPY_VALUES, result.put()));
  check(MatDiagonalScale(step, lumped, nullptr));
  for (int power = 1; power < nearest_whole_exponent(field); ++power)
    result = product_of(result, step);
  return result;
}

Interval ratio_to_precision(UnscaledField& field, Mat lumped) {
  const LinearMap multiply = [&](ConstColumns input, Columns output) {
    field.apply(UnscaledField::Operator::covariance, input, output);
  };
  const Handle<Mat> covariance =
      make_shell(field.comm(), {"covariance", field.rows(), field.rows(), multiply, {}, {}});
  // A load with the precision as its covariance has every mode in equal measure.
  std::vector<double> noise(field.rows());
  std::vector<double> load(field.rows());
  fill_with_noise(probing_seed, 0, field.keys(), as_column(noise));
  field.apply(UnscaledField::Operator::whitening_transpose, as_column(noise), as_column(load));
  return spectrum_of_product(lumped, covariance, load);
}

Handle<Mat> joint_precision(UnscaledField& field, Mat lumped, const std::vector<double>& scale,
                            const VectorLayout& layout) {
  MPI_Comm comm = field.comm();
  const Readout& readout = field.readout();
  std::vector<bool> is_hidden = field.discretisation().fixed;
  is_hidden.flip();
  for (const PetscInt row : readout.rows) is_hidden[row] = false;
  const PetscInt entries = layout.local_entries();
  const auto size =
      static_cast<PetscInt>(entries + std::count(is_hidden.begin(), is_hidden.end(), true));
  const std::vector<PetscInt> indices = global_indices(comm, size);
  const std::vector<PetscInt> of_values =
      layout.to_nodes(std::vector(indices.begin(), indices.begin() + entries), VectorLayout::none);

  // From the joint vector to the unknowns.
  const std::vector<PetscInt> unknowns = global_indices(comm, field.rows());
  MatrixEntries reading;
  for (PetscInt row = 0, next = entries; row < field.rows(); ++row) {
    if (is_hidden[row]) reading.add(unknowns[row], indices[next++], 1);
  }
  for (std::size_t value = 0; value < readout.rows.size(); ++value) {
    if (scale[value] != 0)
      reading.add(unknowns[readout.rows[value]], of_values[value], 1 / scale[value]);
  }
  const Handle<Mat> to_unknowns =
      make_sparse(comm, PETSC_DETERMINE, size, std::move(reading), field.rows());
  Handle<Mat> result = congruent(lumped, to_unknowns);

  if (readout.interpolates()) {
    const std::vector<PetscInt> values = global_indices(comm, readout.size());
    MatrixEntries unscaling;
    std::vector<double> weights(readout.size());
    for (PetscInt value = 0; value < readout.size(); ++value) {
      unscaling.add(values[value], of_values[value], 1 / scale[value]);
      weights[value] = 1 / readout.residual_variances[value];
    }
    const Handle<Mat> to_residuals =
        make_sparse(comm, PETSC_DETERMINE, size, std::move(unscaling), readout.size());
    check(MatAXPY(to_residuals, -1, product_of(field.readout_matrix(), to_unknowns),
                  DIFFERENT_NONZERO_PATTERN));
    check(MatAXPY(result, 1, congruent(make_diagonal(comm, weights), to_residuals),
                  DIFFERENT_NONZERO_PATTERN));
  }

  // Entries with no variance get a diagonal of the others' size, so that it can be factorised.
  std::vector<double> pins = diagonal_of(result);
  const double largest = finite_range(comm, as_column(pins)).second;
  for (double& pin : pins) pin = pin == 0 ? largest : 0;
  check(MatAXPY(result, 1, make_diagonal(comm, pins), DIFFERENT_NONZERO_PATTERN));
  check(MatSetOption(result, MAT_SPD, PETSC_TRUE));
  return result;
}

}  // namespace whittle
