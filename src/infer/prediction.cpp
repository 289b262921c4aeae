#include "algebra/products.hpp"
#include "infer/observation_model.hpp"
#include "matern/gaussian_parts.hpp"
#include "matern/noise.hpp"
#include "petsc/objects.hpp"
#include "whittle/posterior.hpp"

namespace whittle {

struct Prediction::State {
  /// Made when samples are first asked for.
  const BlockDiagonal& residual_root() {
    if (root) return *root;
    std::vector<BlockDiagonal::Block> blocks = model.residual_covariance().blocks();
    for (auto& block : blocks) block.entries = semidefinite_factor(block.entries);
    return root.emplace(std::move(blocks));
  }

  /// Without the residuals.
  DenseMatrix values_of(ConstColumns fields) const {
    DenseMatrix values = observed(model.map(), fields);
    add_to_each(1, as_column(model.offsets()), values.all());
    return values;
  }

  Gaussian gaussian;
  ObservationModel model;
  std::optional<BlockDiagonal> root = {};
};

Prediction::Prediction(const Gaussian& gaussian, Mat map) {
  require_rows(gaussian.covariance(), local_columns_of(map), "the transpose of the map");
  state_ = std::make_shared<State>(State{gaussian, {gaussian, map}});
}

std::vector<double> Prediction::mean() const {
  return state_->values_of(ReadAccess(state_->gaussian.mean())).entries();
}

std::vector<double> Prediction::variance() const {
  Mat map = state_->model.map();
  const PetscInt size = rows_of(map);
  std::vector<double> variances = state_->model.residual_variances();
  in_batches(comm_of(map), size, [&](PetscInt first, PetscInt count) {
    const DenseMatrix loads = back_projected(map, unit_vectors(size, first, count));
    const DenseMatrix block =
        inner_products(comm_of(map), loads, applied(state_->gaussian.covariance(), loads));
    for (PetscInt i = 0; i < count; ++i)
      variances[first + i] = std::max(variances[first + i] + block(i, i), 0.0);
  });
  return variances;
}

std::vector<double> Prediction::samples(std::uint64_t seed, std::uint64_t first,
                                        PetscInt count) const {
  require_sign(count, Sign::positive, "the number of samples");
  const GaussianParts& parts = parts_of(state_->gaussian);
  DenseMatrix fields(local_rows_of(parts.covariance), count);
  parts.draw(seed, first, fields.all());
  DenseMatrix values = state_->values_of(fields);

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
