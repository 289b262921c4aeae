#include "algebra/products.hpp"
#include "infer/conditioning.hpp"
#include "matern/noise.hpp"
#include "petsc/objects.hpp"
#include "support/text.hpp"
#include "whittle/posterior.hpp"

namespace whittle {

struct Prediction::State {
  State(const Gaussian& of, Mat map, const std::vector<Covariate>& covariates)
      : gaussian(of), given(parts_of(of).conditioning), model(of, map), offsets(model.offsets()) {
    if (!given) {
      if (covariates.empty()) return;
      throw InputError("only a posterior has covariates, such as " + quote(covariates[0].name));
    }
    DenseMatrix beyond = given->beyond_fields_at(map, covariates);
    add(1, product_of(beyond, as_column(given->estimates)), as_column(offsets));
    // The offsets took the coefficients to be their estimates.
    if (given->informs_residuals)
      add(-1, model.kriged_from_latest(given->beyond_fields), beyond.all());
    trend_deviations = product_of(beyond, given->root);
  }

  /// Made when samples are first asked for.
  const BlockDiagonal& residual_root() {
    if (root) return *root;
    std::vector<BlockDiagonal::Block> blocks = model.residual_covariance().blocks();
    for (auto& block : blocks) block.entries = semidefinite_factor(block.entries);
    return root.emplace(std::move(blocks));
  }

  /// Without the residuals, and with the estimated coefficients.
  DenseMatrix values_of(ConstColumns fields) const {
    DenseMatrix values = observed(model.map(), fields);
    add_to_each(1, as_column(offsets), values.all());
    return values;
  }

  /// Without the residuals.
  std::vector<double> variances() const {
    if (!given) {
      return variances_by_products(model.map(), [&](ConstColumns input, Columns output) {
        copy(applied(gaussian.covariance(), input), output);
      });
    }
    std::vector<double> values = given->gain->kriging().variances_of(model.map());
    if (given->estimates.empty()) return values;
    DenseMatrix deviations = observed(model.map(), given->gain->unexplained());
    add(1, trend_deviations, deviations.all());
    add_products(1, deviations, deviations, values);
    return values;
  }

  Gaussian gaussian;
  std::shared_ptr<const Conditioning> given;
  ObservationModel model;
  std::vector<double> offsets;

  /// How the values change with the coefficients, divided by their root, at a fixed field.
  DenseMatrix trend_deviations;

  std::optional<BlockDiagonal> root;
};

Prediction::Prediction(const Gaussian& gaussian, Mat map,
                       const std::vector<Covariate>& covariates) {
  require_rows(gaussian.covariance(), local_columns_of(map), "the transpose of the map");
  state_ = std::make_shared<State>(gaussian, map, covariates);
}

std::vector<double> Prediction::mean() const {
  return state_->values_of(ReadAccess(state_->gaussian.mean())).entries();
}

std::vector<double> Prediction::variance() const {
  std::vector<double> variances = state_->variances();
  add(1, as_column(state_->model.residual_variances()), as_column(variances));
  for (double& value : variances) value = std::max(value, 0.0);
  return variances;
}

std::vector<double> Prediction::samples(std::uint64_t seed, std::uint64_t first,
                                        PetscInt count) const {
  require_sign(count, Sign::positive, "the number of samples");
  const GaussianParts& parts = parts_of(state_->gaussian);
  DenseMatrix fields(local_rows_of(parts.covariance), count);
  DenseMatrix coefficients;
  if (state_->given) {
    coefficients = state_->given->draw(seed, first, fields.all());
  } else {
    parts.draw(seed, first, fields.all());
  }
  DenseMatrix values = state_->values_of(fields);
  if (coefficients.rows() > 0) multiply(state_->trend_deviations, coefficients, values.all(), 1, 1);

  DenseMatrix residuals(values.rows(), count);
  fill_with_noise(seed, first,
                  noise_keys(NoiseUse::observations, parts.observations, values.rows()),
                  residuals.all());
  state_->residual_root().multiply(false, residuals.all());
  add(1, residuals, values.all());
  return values.entries();
}

std::vector<double> variance_of(const Gaussian& gaussian, Mat map) {
  return Prediction(gaussian, map).variance();
}

}  // namespace whittle
