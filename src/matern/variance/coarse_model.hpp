#pragma once

#include "matern/unscaled_field.hpp"
#include "matern/variance/point_cloud.hpp"

namespace whittle {

/// The field must have points.
PointCloud points_of(const UnscaledField& field);

/// The field's approximation by multilinear functions on a grid that is small enough for every rank
/// to factorise. It is driven by the field's own noise, and its moments are known. All is
/// collective, and lists have a value for each of this rank's rows.
class CoarseModel {
 public:
  /// The moments have this relative error.
  CoarseModel(UnscaledField& field, double tolerance);

  const std::vector<double>& variance() const { return variance_; }

  /// The covariance of the response at a row with the noise at that row.
  const std::vector<double>& noise_covariance() const { return noise_covariance_; }

  /// What UnscaledField::Operator::square_root does, in the coarse space.
  void respond(ConstColumns noise, Columns responses);

 private:
  Handle<Mat> prolongation(Mat fine) const;

  /// Of P A P', where A has these values at the pattern's entries.
  std::vector<double> interpolated_diagonal(const SymmetricPattern& pattern,
                                            const std::vector<double>& values) const;

  MPI_Comm comm_;
  double exponent_;
  int corners_;
  PetscInt size_ = 0;
  std::vector<PetscInt> nodes_;  ///< `corners_` for each row.
  std::vector<double> weights_;

  /// The column sums of M's root, which stand for it against smooth functions.
  std::vector<double> loads_;

  std::vector<double> variance_;
  std::vector<double> noise_covariance_;
  std::unique_ptr<Powers> powers_;
  Block block_;
};

}  // namespace whittle
