#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "petsc/columns.hpp"
#include "whittle/gaussian.hpp"

namespace whittle {

using Sampler = std::function<void(std::uint64_t seed, std::uint64_t first, Columns fields)>;

struct Conditioning;
struct ResidualField;
struct SparseForm;

struct GaussianParts {
  Handle<Vec> mean;
  Handle<Mat> covariance;
  Handle<Mat> precision;
  Handle<Mat> square_root;
  std::function<Mat()> mass;
  Sampler draw;
  std::function<double()> total_variance;

  /// The relative error of the covariance's diagonal, once that has been asked for.
  std::function<double()> variance_error = [] { return 0.0; };

  /// How many keys for observation noise its samples use, so that further noise is independent.
  std::int64_t observations = 0;

  /// This rank's part of the field that is 1 everywhere, if that is not a vector of ones.
  std::optional<std::vector<double>> unit;

  /// The variance within a cell; null if the field is no more than its interpolant.
  std::shared_ptr<const ResidualField> residuals;

  /// Collective. Empty unless it is a Matérn prior with values at its nodes.
  std::function<SparseForm()> sparse_form;

  /// How it came from its prior, if it is a Posterior.
  std::shared_ptr<const Conditioning> conditioning;
};

Gaussian gaussian_from(std::shared_ptr<const GaussianParts> parts);
const GaussianParts& parts_of(const Gaussian& gaussian);

/// This rank's part of the field that is 1 everywhere.
std::vector<double> unit_field(const Gaussian& gaussian);

}  // namespace whittle
