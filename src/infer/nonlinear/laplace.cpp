// With eigenvectors V, their loads W = Q V and eigenvalues L, the approximation has
//   the precision    Q + W L W',
//   the covariance   C - V L / (1 + L) V',
//   the square root  (I - V (1 - 1 / sqrt(1 + L)) W') S,
// for any square root S of the prior's C. See Bui-Thanh, Ghattas, Martin and Stadler (2013).
#include <algorithm>
#include <cmath>

#include "algebra/products.hpp"
#include "infer/cached_diagonal.hpp"
#include "infer/eigenpairs.hpp"
#include "infer/nonlinear/laplace_state.hpp"
#include "infer/nonlinear/laplace_variance.hpp"
#include "infer/sampled_variance.hpp"
#include "matern/gaussian_parts.hpp"
#include "petsc/objects.hpp"
#include "petsc/shell.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

using SharedState = std::shared_ptr<const Laplace::State>;
using Weight = double (*)(double eigenvalue);

double added_precision(double eigenvalue) {
  return eigenvalue;
}

double added_variance(double eigenvalue) {
  return -eigenvalue / (1 + eigenvalue);
}

double added_deviation(double eigenvalue) {
  return 1 / std::sqrt(1 + eigenvalue) - 1;
}

/// output += left weight(L) right' input. The input may be the output.
void add_low_rank(const Laplace::State& state, const DenseMatrix& left, Weight weight,
                  const DenseMatrix& right, ConstColumns input, Columns output) {
  std::vector<double> weights = state.spectrum.values;
  std::transform(weights.begin(), weights.end(), weights.begin(), weight);
  DenseMatrix coefficients = inner_products(comm_of(state.prior.mean()), right, input);
  scale_rows(weights, coefficients.all());
  multiply(left, coefficients, output, 1, 1);
}

/// Turns deviations from the prior's mean into deviations from the mode.
void shrink(const Laplace::State& state, Columns deviations) {
  const Directions& vectors = state.spectrum.vectors;
  add_low_rank(state, vectors.fields, &added_deviation, vectors.loads, deviations, deviations);
}

Handle<Mat> make_covariance(const SharedState& state) {
  const LinearMap product = [state](ConstColumns input, Columns output) {
    const DenseMatrix& fields = state->spectrum.vectors.fields;
    copy(applied(state->prior.covariance(), input), output);
    add_low_rank(*state, fields, &added_variance, fields, input, output);
  };
  const auto diagonal =
      cached_diagonal([state] { return laplace_variance(state->prior, state->spectrum); });
  const PetscInt rows = state->mode.load.rows();
  return make_shell(comm_of(state->prior.mean()),
                    {"Laplace covariance", rows, rows, product, {}, diagonal});
}

Handle<Mat> make_precision(const SharedState& state) {
  const LinearMap product = [state](ConstColumns input, Columns output) {
    const DenseMatrix& loads = state->spectrum.vectors.loads;
    copy(applied(state->prior.precision(), input), output);
    add_low_rank(*state, loads, &added_precision, loads, input, output);
  };
  const PetscInt rows = state->mode.load.rows();
  return make_shell(comm_of(state->prior.mean()),
                    {"Laplace precision", rows, rows, product, {}, {}});
}

Handle<Mat> make_square_root(const SharedState& state) {
  Mat root = state->prior.square_root();
  const LinearMap forward = [state, root](ConstColumns noise, Columns fields) {
    copy(applied(root, noise), fields);
    shrink(*state, fields);
  };
  const LinearMap backward = [state, root](ConstColumns input, Columns noise) {
    const Directions& vectors = state->spectrum.vectors;
    DenseMatrix loads(input);
    add_low_rank(*state, vectors.loads, &added_deviation, vectors.fields, input, loads.all());
    copy(applied_transpose(root, loads), noise);
  };
  return make_shell(
      comm_of(root),
      {"Laplace square root", local_rows_of(root), local_columns_of(root), forward, backward, {}});
}

double total_variance_of(const Laplace::State& state) {
  Mat mass = state.prior.mass();
  double total = state.prior.total_variance();
  for (PetscInt i = 0; i < count_of(state.spectrum.values); ++i) {
    const ConstColumns field = state.spectrum.vectors.fields.all().slice(i, 1);
    total += added_variance(state.spectrum.values[i]) *
             inner_products(comm_of(mass), field, applied(mass, field))(0, 0);
  }
  return total;
}

std::shared_ptr<GaussianParts> make_parts(const SharedState& state) {
  const GaussianParts& prior = parts_of(state->prior);
  auto parts = std::make_shared<GaussianParts>();
  parts->mean = share(state->mode.estimate.field.get());
  parts->covariance = make_covariance(state);
  parts->precision = make_precision(state);
  parts->square_root = make_square_root(state);
  parts->mass = prior.mass;
  parts->draw = [state](std::uint64_t seed, std::uint64_t first, Columns fields) {
    copy(deviations(state->prior, seed, first, fields.count), fields);
    shrink(*state, fields);
    add_to_each(1, ReadAccess(state->mode.estimate.field), fields);
  };
  parts->total_variance = [state] { return total_variance_of(*state); };
  parts->variance_error = [state] {
    return error_after_sampling(parts_of(state->prior).variance_error());
  };
  parts->observations = prior.observations;
  parts->unit = prior.unit;
  // The misfit sees only the unknowns, so it tells nothing of the variation within a cell.
  parts->residuals = prior.residuals;
  return parts;
}

void warn_about(MPI_Comm comm, const HessianSpectrum& spectrum, const LaplaceOptions& options) {
  const std::vector<double>& values = spectrum.values;
  if (spectrum.cut_short) {
    warn(comm, "the limit of " + std::to_string(options.most_rank) +
                   " on the rank ended the Laplace approximation before its eigenvalues fell to " +
                   to_text(options.tolerance) +
                   ", so its variance may be too large; raise most_rank");
  }
  const auto negative =
      std::count_if(values.begin(), values.end(), [](double value) { return value < 0; });
  if (negative > 0) {
    warn(comm, "the misfit's Hessian has negative eigenvalues (" + std::to_string(negative) +
                   ", down to " + to_text(values.back(), 3) +
                   "), along which the Laplace approximation has more variance than the prior; "
                   "a Gauss-Newton Hessian has none");
  }
}

SharedState approximate(const Gaussian& prior, const Misfit& misfit,
                        const LaplaceOptions& options) {
  require_derivatives(misfit);
  require_sign(options.tolerance, Sign::positive, "the tolerance on the eigenvalues");
  require_sign(options.most_rank, Sign::positive, "the limit on the rank");
  InverseProblem problem(prior, misfit);
  Mode mode = find_mode(problem, options.map);
  HessianSpectrum spectrum = hessian_spectrum(problem, options.tolerance, options.most_rank);
  warn_about(problem.comm(), spectrum, options);
  return std::make_shared<Laplace::State>(
      Laplace::State{prior, std::move(mode), std::move(spectrum)});
}

}  // namespace

double log_density_ratio(const Laplace::State& state, ConstColumns deviation) {
  const auto& [prior, mode, spectrum] = state;
  MPI_Comm comm = comm_of(prior.mean());
  const DenseMatrix coordinates = inner_products(comm, spectrum.vectors.loads, deviation);
  double ratio = inner_products(comm, mode.load, deviation)(0, 0);
  for (PetscInt i = 0; i < coordinates.rows(); ++i)
    ratio -= spectrum.values[i] * coordinates(i, 0) * coordinates(i, 0) / 2;
  return ratio;
}

SharedState state_of(const Laplace& laplace) {
  return laplace.state_;
}

Laplace::Laplace(const Gaussian& prior, const Misfit& misfit, const LaplaceOptions& options)
    : Laplace(approximate(prior, misfit, options)) {}

Laplace::Laplace(SharedState state) : Gaussian(make_parts(state)), state_(std::move(state)) {}

const std::vector<double>& Laplace::eigenvalues() const {
  return state_->spectrum.values;
}

Handle<Mat> Laplace::eigenvectors() const {
  const DenseMatrix& fields = state_->spectrum.vectors.fields;
  Handle<Mat> matrix = make_dense(comm_of(mean()), fields.rows(), fields.columns());
  copy(fields, WriteAccess(matrix));
  return matrix;
}

bool Laplace::cut_short() const {
  return state_->spectrum.cut_short;
}

double Laplace::information_gain() const {
  double gain = state_->mode.prior_term;
  for (const double value : eigenvalues()) gain += (std::log1p(value) + added_variance(value)) / 2;
  return gain;
}

PetscInt Laplace::hessian_products() const {
  return state_->spectrum.products;
}

const MapEstimate& Laplace::map_estimate() const {
  return state_->mode.estimate;
}

}  // namespace whittle
