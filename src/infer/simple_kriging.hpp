#pragma once

#include <memory>
#include <vector>

#include "algebra/block_diagonal.hpp"
#include "algebra/products.hpp"
#include "infer/observation_model.hpp"
#include "petsc/shell.hpp"
#include "whittle/observations.hpp"

namespace whittle {

/// Conditioning a Gaussian with a known mean and the covariance C on observations by a map H. Their
/// errors have the covariance R: the residuals within cells, and the noise. So the observations
/// have G = H C H' + R. There is one kind for each Route. Data are whole on every rank, and all is
/// collective.
class SimpleKriging {
 public:
  SimpleKriging() = default;
  SimpleKriging(const SimpleKriging&) = delete;
  SimpleKriging& operator=(const SimpleKriging&) = delete;
  virtual ~SimpleKriging() = default;

  /// Comes first, and may be called again with other values. Noise too small to keep G definite is
  /// raised, which makes repeated observations count as their average.
  virtual void factorise(std::vector<double> noise_variances) = 0;

  virtual const std::vector<double>& noise_variances() const = 0;

  /// The lower Cholesky factor of R.
  virtual const BlockDiagonal& error_factor() const = 0;

  /// Of G.
  virtual double log_determinant() const = 0;

  /// data' inverse(G) data.
  virtual DenseMatrix gram_matrix(ConstColumns data) = 0;

  /// inverse(G) data.
  virtual DenseMatrix solve(ConstColumns data) = 0;

  /// C H' inverse(G) data, and its transpose.
  virtual DenseMatrix krige(ConstColumns data) = 0;
  virtual DenseMatrix krige_transpose(ConstColumns fields) = 0;

  /// With the covariance given the observations, which is C - C H' inverse(G) H C.
  virtual void apply_covariance(ConstColumns input, Columns output) = 0;

  /// Given the observations: at this rank's entries, integrated, and of each of a map's rows.
  virtual std::vector<double> variances() = 0;
  virtual double total_variance() = 0;
  virtual std::vector<double> variances_of(Mat map) = 0;
};

/// Whether that is settled without a look at the prior.
bool takes_covariance_route(Mat map, Route wanted);

/// Collective. In place of Route::automatic, a route that depends on the problem alone. A route
/// that cannot serve the problem is an InputError.
Route chosen_route(const Gaussian& prior, Mat map, Route wanted);

/// Collective. It may take over a predecessor's memory and analysis.
std::unique_ptr<SimpleKriging> make_kriging(Route route, const Gaussian& prior,
                                            const ObservationModel& model,
                                            std::unique_ptr<SimpleKriging> predecessor = nullptr);

/// Collective. The variances of some of a map's rows, by a product with the covariance for each.
std::vector<double> variances_by_products(Mat map, const std::vector<PetscInt>& rows,
                                          const LinearMap& covariance);
std::vector<double> variances_by_products(Mat map, const LinearMap& covariance);

}  // namespace whittle
