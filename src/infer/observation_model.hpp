#pragma once

#include <optional>

#include "algebra/block_diagonal.hpp"
#include "matern/residual_field.hpp"
#include "petsc/objects.hpp"
#include "whittle/gaussian.hpp"

namespace whittle {

/// What a map measures, without noise: map() field + offsets() + residuals, where the residuals are
/// independent of the Gaussian's field. Only values at points have any. Lists are whole on every
/// rank.
///
/// Earlier measurements y = H field + residuals + noise in the same cells tell of the residuals:
/// their mean is B (y - H field), with B the kriging weights within each cell. So map() is the
/// given map less B H, the offsets are B y, and the residuals are what is left.
class ObservationModel {
 public:
  /// Collective. Without `within_cell` there are no residuals.
  ObservationModel(const Gaussian& gaussian, Mat map, bool within_cell = true);

  Mat map() const { return map_; }
  const std::vector<double>& offsets() const { return offsets_; }

  /// B times columns that have a row for each of the latest set of earlier measurements.
  DenseMatrix kriged_from_latest(ConstColumns columns) const;

  /// With a block for each cell. The variances alone take no memory for the blocks.
  BlockDiagonal residual_covariance() const;
  std::vector<double> residual_variances() const;

  /// What the Gaussian knows of its residuals once these values have been measured.
  std::shared_ptr<const ResidualField> residuals_given(std::vector<double> values,
                                                       std::vector<double> noise_variances) const;

 private:
  /// The rows whose points lie in one cell.
  struct Cell {
    std::vector<PetscInt> rows;

    /// W, with a column for each row. Earlier measurements explain W' W of the covariance.
    DenseMatrix explained;
  };

  /// One of the earlier measurements.
  struct Measurement {
    std::size_t set;
    PetscInt row;
  };

  void group_by_cell();
  void use_earlier_measurements();

  /// Fills in what they explain, and gives B', with a row for each of them.
  DenseMatrix krige(const std::vector<Measurement>& earlier, Cell& cell) const;

  double covariance(const Cell& cell, PetscInt i, PetscInt j) const;

  Handle<Mat> given_map_;
  Handle<Mat> map_;
  std::vector<double> offsets_;
  std::shared_ptr<const ResidualField> field_;
  std::optional<MaternCorrelation> correlation_;
  std::vector<Site> sites_;  ///< Empty if there are no residuals.
  std::vector<Cell> cells_;
  MatrixEntries latest_weights_;
};

}  // namespace whittle
