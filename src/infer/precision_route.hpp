#pragma once

#include <optional>

#include "algebra/sparse_matrix.hpp"
#include "infer/simple_kriging.hpp"
#include "matern/sparse_form.hpp"
#include "solve/updated_power.hpp"
#include "whittle/error.hpp"

namespace whittle {

/// The posterior's precision is too ill-conditioned to be factorised.
class IllConditioned : public InputError {
 public:
  using InputError::InputError;
};

/// Whether a matrix is sparse, with rows that can be read.
bool is_assembled(Mat matrix);

/// Factorises the posterior's precision Q + H' inverse(R) H, which is as sparse as the prior's. The
/// first rank holds the factor and does the solves.
class PrecisionRoute : public SimpleKriging {
 public:
  /// Beyond this relative error from rounding, factorise() throws IllConditioned.
  static constexpr double tolerated_error = 0.01;

  /// The prior must have a sparse form, and the map must be assembled.
  PrecisionRoute(const Gaussian& prior, const ObservationModel& model,
                 std::unique_ptr<AnalysedFactor> spare);

  /// For a successor. This is of no use afterwards.
  std::unique_ptr<AnalysedFactor> release_factor();

  void factorise(std::vector<double> noise_variances) override;
  const std::vector<double>& noise_variances() const override { return noise_; }
  const BlockDiagonal& error_factor() const override { return error_factor_; }
  double log_determinant() const override { return log_determinant_; }
  DenseMatrix gram_matrix(ConstColumns data) override;
  DenseMatrix solve(ConstColumns data) override;
  DenseMatrix krige(ConstColumns data) override { return field_for(data); }
  DenseMatrix krige_transpose(ConstColumns fields) override;
  void apply_covariance(ConstColumns input, Columns output) override;
  std::vector<double> variances() override;
  double total_variance() override;
  std::vector<double> variances_of(Mat map) override;

 private:
  /// The observations in one block of R, as multiples of the few unknowns that they read.
  struct Clique {
    std::vector<PetscInt> unknowns;
    DenseMatrix weights;
  };

  Clique clique_of(const CompressedRows& map, const std::vector<PetscInt>& rows) const;
  std::vector<std::pair<PetscInt, PetscInt>> pairs_beyond(const CompressedRows& matrix) const;
  std::vector<double> least_noise(Mat stiffness, Mat mass) const;
  std::vector<double> data_term() const;

  /// inverse(R) data.
  DenseMatrix weighted(DenseMatrix data) const;

  /// The posterior's covariance times loads. With `energies`, also X' Q X for the results X.
  DenseMatrix response_to(ConstColumns loads, DenseMatrix* energies = nullptr);
  DenseMatrix field_for(ConstColumns data, DenseMatrix* energies = nullptr);

  /// On the first rank: of two entries, if the factor's pattern has them.
  std::optional<double> covariance_of(PetscInt first, PetscInt second);

  Gaussian prior_;
  MPI_Comm comm_;
  Handle<Mat> map_;
  SparseForm form_;
  std::vector<SparseForm::Entry> entries_;  ///< Every rank's.
  PetscInt first_entry_;                    ///< This rank's.
  BlockDiagonal residuals_;
  std::vector<double> least_noise_;
  std::vector<double> noise_;
  BlockDiagonal error_factor_;
  double log_determinant_ = 0;

  /// On the first rank.
  std::vector<Clique> cliques_;
  std::optional<UpdatedPower> system_;
};

}  // namespace whittle
