// The values y = G (P x + D^1/2 z), with x the unknowns, P the interpolation, D the residual
// variances and z independent noise. There may be more values than unknowns; D is what then gives
// them a precision.
#include <cmath>

#include "algebra/products.hpp"
#include "matern/noise.hpp"
#include "matern/scaled_field.hpp"
#include "matern/sparse_precision.hpp"
#include "petsc/objects.hpp"
#include "petsc/shell.hpp"

namespace whittle {
namespace {

using Operator = UnscaledField::Operator;

std::vector<double> powers_of(std::vector<double> values, double power) {
  for (double& value : values) value = std::pow(value, power);
  return values;
}

DenseMatrix rows_scaled(const std::vector<double>& factors, ConstColumns columns) {
  DenseMatrix result(columns);
  scale_rows(factors, result.all());
  return result;
}

class InterpolatedField : public ScaledField {
 public:
  InterpolatedField(UnscaledField& field, const std::vector<double>& scale, std::string prefix)
      : field_(field),
        prefix_(std::move(prefix)),
        interpolation_(field.readout_matrix()),
        scale_(scale),
        inverse_scale_(powers_of(scale, -1)),
        deviations_(powers_of(field.readout().residual_variances, 0.5)),
        weights_(powers_of(field.readout().residual_variances, -1)),
        noise_keys_(field.keys()) {
    for (const std::int64_t key : field.readout().keys)
      residual_keys_.push_back(noise_key(NoiseUse::residuals, key));
    noise_keys_.insert(noise_keys_.end(), residual_keys_.begin(), residual_keys_.end());
  }

  const std::vector<std::int64_t>& noise_keys() const override { return noise_keys_; }

  void apply_covariance(ConstColumns input, Columns output) override {
    DenseMatrix loads = rows_scaled(scale_, input);
    DenseMatrix unknowns(field_.rows(), input.count);
    field_.apply(Operator::covariance, applied_transpose(interpolation_, loads), unknowns.all());
    copy(loads, output);
    scale_rows(deviations_, output);
    combine(unknowns, output);
  }

  // Woodbury's formula: D^-1 - D^-1 P inverse(Q + P' D^-1 P) P' D^-1.
  void apply_precision(ConstColumns input, Columns output) override {
    DenseMatrix residuals = rows_scaled(inverse_scale_, input);
    DenseMatrix likeliest(field_.rows(), input.count);
    solver().solve(applied_transpose(interpolation_, rows_scaled(weights_, residuals)),
                   likeliest.all());
    add(-1, applied(interpolation_, likeliest), residuals.all());
    copy(residuals, output);
    scale_rows(weights_, output);
    scale_rows(inverse_scale_, output);
  }

  void apply_square_root(ConstColumns input, Columns output) override {
    DenseMatrix unknowns(field_.rows(), input.count);
    field_.apply(Operator::square_root, rows_from(input, 0, field_.rows()), unknowns.all());
    copy(rows_from(input, field_.rows(), output.rows), output);
    combine(unknowns, output);
  }

  void apply_square_root_transpose(ConstColumns input, Columns output) override {
    const DenseMatrix loads = rows_scaled(scale_, input);
    field_.apply(Operator::square_root_transpose, applied_transpose(interpolation_, loads),
                 rows_from(output, 0, field_.rows()));
    copy(rows_scaled(deviations_, loads), rows_from(output, field_.rows(), input.rows));
  }

  void apply_whitening(ConstColumns input, Columns output) override {
    DenseMatrix loads(input.rows, input.count);
    apply_precision(input, loads.all());
    apply_square_root_transpose(loads, output);
  }

  void apply_whitening_transpose(ConstColumns input, Columns output) override {
    DenseMatrix values(output.rows, output.count);
    apply_square_root(input, values.all());
    apply_precision(values, output);
  }

  void draw(std::uint64_t seed, std::uint64_t first, Columns output) override {
    DenseMatrix unknowns(field_.rows(), output.count);
    field_.draw(seed, first, unknowns.all(), field_.free_rows());
    fill_with_noise(seed, first, residual_keys_, output);
    combine(unknowns, output);
  }

 private:
  /// Turns z into G (P x + D^1/2 z), a column at a time so that it stays in the cache.
  void combine(ConstColumns unknowns, Columns values) const {
    for (PetscInt column = 0; column < values.count; ++column) {
      const DenseMatrix smooth = applied(interpolation_, unknowns.slice(column, 1));
      double* value = values[column];
      for (PetscInt i = 0; i < values.rows; ++i)
        value[i] = scale_[i] * (smooth.entries()[i] + deviations_[i] * value[i]);
    }
  }

  /// For Q + P' D^-1 P. Its second term outweighs Q in all but the roughest modes, so the
  /// preconditioner is matched to Q there.
  LinearSolver& solver() {
    if (solver_) return *solver_;
    const Phase phase("solver_set_up");
    data_term_ = congruent(make_diagonal(field_.comm(), weights_), interpolation_);
    const Handle<Mat> approximation = lumped_precision(field_);
    check(MatScale(approximation, std::pow(field_.solver().pencil().typical_largest_eigenvalue(),
                                           field_.exponent() - nearest_whole_exponent(field_))));
    check(MatAXPY(approximation, 1, data_term_, DIFFERENT_NONZERO_PATTERN));
    check(MatSetOption(approximation, MAT_SYMMETRIC, PETSC_TRUE));
    const LinearMap multiply = [this](ConstColumns input, Columns output) {
      field_.apply(Operator::precision, input, output);
      add(1, applied(data_term_, input), output);
    };
    const Handle<Mat> matrix =
        make_shell(field_.comm(),
                   {"precision given the values", field_.rows(), field_.rows(), multiply, {}, {}});
    return solver_.emplace(
        LinearSolver::with_distributed_factor(matrix, approximation, prefix_ + "cells_"));
  }

  UnscaledField& field_;
  std::string prefix_;
  Mat interpolation_;
  std::vector<double> scale_;
  std::vector<double> inverse_scale_;
  std::vector<double> deviations_;  ///< D^1/2.
  std::vector<double> weights_;     ///< D^-1.
  std::vector<std::int64_t> residual_keys_;
  std::vector<std::int64_t> noise_keys_;
  Handle<Mat> data_term_;
  std::optional<LinearSolver> solver_;
};

}  // namespace

std::unique_ptr<ScaledField> make_interpolated_field(UnscaledField& field,
                                                     const std::vector<double>& scale,
                                                     const std::string& prefix) {
  return std::make_unique<InterpolatedField>(field, scale, prefix);
}

}  // namespace whittle
