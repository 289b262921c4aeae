#include "prior/model.hpp"

#include "petsc/objects.hpp"
#include "prior/conditions.hpp"
#include "prior/variance/trace.hpp"

namespace whittle {

using Operator = UnscaledField::Operator;

PriorModel::PriorModel(DM dm, PriorParameters parameters, std::string prefix,
                       std::shared_ptr<Timings> timings)
    : parameters_(std::move(parameters)),
      prefix_(std::move(prefix)),
      timings_(std::move(timings)),
      normalised_(parameters_.normalize.value_or(!has_dirichlet(parameters_))) {
  require_consistent(parameters_, "-" + prefix_);
  const bool saves = !parameters_.save.empty();
  if (saves)
    on_first_rank(comm_of(dm),
                  [&] { save_file_ = std::make_unique<OutputFile>(parameters_.save); });
  const Phase phase(*timings_, "mesh");
  problem_.emplace(dm, parameters_, "-" + prefix_, *timings_);
  if (saves || !parameters_.load.empty())
    fingerprint_.emplace(*problem_, parameters_.beta_method, normalised_);
  if (parameters_.load.empty()) return;

  StoredPrior stored = load_prior(parameters_.load, *problem_, *fingerprint_);
  problem_->boundary.beta = std::move(stored.beta);
  loaded_scale_ = std::move(stored.scale);
  if (normalised_) variance_ = {{}, stored.variance_method, stored.variance_error};
}

const RobinBoundary& PriorModel::boundary() {
  if (!boundary_is_complete_) {
    const Phase phase(*timings_, "beta");
    complete_conditions(problem_->mesh, problem_->matern, parameters_.beta_method,
                        problem_->boundary);
    boundary_is_complete_ = true;
  }
  return problem_->boundary;
}

RouteSettings PriorModel::route_settings() const {
  const Matern& matern = problem_->matern;
  RouteSettings settings;
  settings.prefix = prefix_;
  settings.dimension = matern.dimension;
  if (parameters_.solver != Solver::automatic)
    settings.direct = parameters_.solver == Solver::direct;
  if (parameters_.memory) settings.bytes = *parameters_.memory * 1e9;
  settings.expected_products = static_cast<double>(parameters_.expected_samples);
  settings.power = matern.exponent / 2;
  settings.fractional.tolerance = parameters_.fractional_tolerance;
  if (parameters_.fractional == FractionalMethod::sinc) {
    const Point extent = mesh().box().extent();
    const double side = *std::max_element(extent.begin(), extent.end());
    settings.fractional.sinc = {std::pow(mesh().total_vertices(), -1.0 / matern.dimension),
                                std::pow(matern.least_kappa * side, 2)};
  }
  return settings;
}

UnscaledField& PriorModel::field() {
  if (!field_) {
    boundary();
    field_ = std::make_unique<UnscaledField>(*problem_, route_settings(), *timings_);
  }
  return *field_;
}

Mat PriorModel::mass() {
  if (!problem_->has_exterior() && !has_dirichlet(parameters_)) return field().routes().mass();
  if (shown_mass_.get() == nullptr) shown_mass_ = assemble_mass(mesh());
  return shown_mass_;
}

const std::vector<double>& PriorModel::unscaled_variance() {
  if (!variance_) {
    UnscaledField& unscaled = field();
    const Phase phase(*timings_, "variance");
    variance_ = find_variance(unscaled, parameters_, "-" + prefix_);
  }
  return variance_->values;
}

std::vector<double> PriorModel::find_scale() {
  if (loaded_scale_) return *loaded_scale_;
  std::vector<double> scale = problem_->free_scale;
  const std::vector<PetscInt>& rows = problem_->shown_rows;
  if (!normalised_) {
    const UnscaledField& unscaled = field();
    for (std::size_t i = 0; i < rows.size(); ++i)
      scale[i] = unscaled.is_free(rows[i]) ? scale[i] : 0;
    return scale;
  }
  const std::vector<double>& variances = unscaled_variance();
  for (std::size_t i = 0; i < rows.size(); ++i)
    scale[i] = problem_->sigma[i] / std::sqrt(variances[rows[i]]);
  if (any_rank(mesh().comm(), !std::all_of(scale.begin(), scale.end(),
                                           [](double x) { return std::isfinite(x); }))) {
    throw InputError(
        "the estimated variance is not positive everywhere, so it cannot normalise; raise -" +
        prefix_ + "variance_solves, or use -" + prefix_ + "variance stochastic");
  }
  return scale;
}

void PriorModel::set_up() {
  if (is_set_up_) return;
  field();
  unscaled_ = scaled_ = {problem_->shown_rows, find_scale()};
  for (double& factor : unscaled_.factors) factor = factor != 0 ? 1 / factor : 0;
  if (!parameters_.save.empty()) {
    const Variance found = normalised_ ? *variance_ : Variance{{}, VarianceMethod::automatic};
    save_prior(save_file_.get(), *problem_, *fingerprint_,
               {boundary().beta, scaled_.factors, found.method, found.error});
  }
  is_set_up_ = true;
}

std::vector<double> PriorModel::variance() {
  set_up();
  std::vector<double> result = normalised_ ? problem_->sigma : scaled_.factors;
  for (double& value : result) value *= value;
  if (normalised_) return result;
  const std::vector<double>& variances = unscaled_variance();
  for (std::size_t i = 0; i < result.size(); ++i) result[i] *= variances[scaled_.rows[i]];
  return result;
}

Exterior& PriorModel::exterior() {
  if (!exterior_) {
    const Phase phase(*timings_, "solver_set_up");
    exterior_ = std::make_unique<Exterior>(*field_, prefix_ + "exterior_");
  }
  return *exterior_;
}

void PriorModel::apply_to_extended(Operator what, ConstColumns input, Columns output,
                                   const Embedding& out) {
  if (!problem_->has_exterior()) return field_->apply(what, input, unscaled_, output, out);
  for (PetscInt column = 0; column < input.count; ++column) {
    DenseMatrix store(problem_->mesh.owned_count(), 1);
    const Columns whole = store.all();
    for (PetscInt i = 0; i < input.rows; ++i)
      whole.data[unscaled_.rows[i]] = unscaled_.factors[i] * input[column][i];
    exterior().extend(whole);
    field_->apply(what, whole, field_->free_rows(), output.slice(column, 1), out);
  }
}

void PriorModel::apply_covariance(ConstColumns input, Columns output) {
  set_up();
  const Phase phase(*timings_, "covariance");
  field_->apply(Operator::covariance, input, scaled_, output, scaled_);
}

void PriorModel::apply_precision(ConstColumns input, Columns output) {
  set_up();
  const Phase phase(*timings_, "precision");
  apply_to_extended(Operator::precision, input, output, unscaled_);
}

void PriorModel::apply_square_root(ConstColumns input, Columns output) {
  set_up();
  const Phase phase(*timings_, "square_root");
  field_->apply(Operator::square_root, input, field_->free_rows(), output, scaled_);
}

void PriorModel::apply_square_root_transpose(ConstColumns input, Columns output) {
  set_up();
  const Phase phase(*timings_, "square_root");
  field_->apply(Operator::square_root_transpose, input, scaled_, output, field_->free_rows());
}

void PriorModel::apply_whitening(ConstColumns input, Columns output) {
  set_up();
  const Phase phase(*timings_, "whitening");
  apply_to_extended(Operator::whitening, input, output, field_->free_rows());
}

void PriorModel::apply_whitening_transpose(ConstColumns input, Columns output) {
  set_up();
  const Phase phase(*timings_, "whitening");
  if (!problem_->has_exterior()) {
    return field_->apply(Operator::whitening_transpose, input, field_->free_rows(), output,
                         unscaled_);
  }
  DenseMatrix store(input.rows, 1);
  const Columns whole = store.all();
  for (PetscInt column = 0; column < input.count; ++column) {
    field_->apply(Operator::whitening_transpose, input.slice(column, 1), whole);
    exterior().condense(whole);
    for (PetscInt i = 0; i < output.rows; ++i)
      output[column][i] = unscaled_.factors[i] * whole.data[unscaled_.rows[i]];
  }
}

void PriorModel::apply_inverse_power(double power, bool transposed, ConstColumns input,
                                     Columns output) {
  const Matern& matern = problem_->matern;
  const double factor =
      std::pow(matern.gamma.value_or(1) * matern.least_kappa * matern.least_kappa, -power);
  Embedding in{problem_->shown_rows, {}};
  for (const PetscInt row : in.rows) in.factors.push_back(field().is_free(row) ? 1 : 0);
  Embedding out = in;
  for (double& entry : out.factors) entry *= factor;

  Powers& powers = field().routes().solving();
  const Phase phase(*timings_, "power");
  const auto work = [&](Block& block, PetscInt /*first*/) {
    if (!transposed) powers.pencil().apply_mass(block);
    powers.apply_inverse(power, block);
    if (transposed) powers.pencil().apply_mass(block);
  };
  powers.dealer().transform(input, in, work, out, output);
}

double PriorModel::total_variance() {
  set_up();
  const Phase phase(*timings_, "trace");
  const bool estimated = variance_ ? variance_->method != VarianceMethod::exact
                                   : parameters_.variance > VarianceMethod::exact;
  if (!estimated) {
    if (const std::optional<double> trace = exact_trace(*field_, scaled_, mass())) return *trace;
  }
  return estimated_trace(*field_, scaled_, mass(), variance());
}

void PriorModel::draw(std::uint64_t seed, std::uint64_t first, Columns output) {
  set_up();
  const Phase phase(*timings_, "sampling");
  field_->draw(seed, first, output, scaled_);
  add_to_each(1, as_column(problem_->mean), output);
}

}  // namespace whittle
