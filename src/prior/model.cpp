#include "prior/model.hpp"

#include "petsc/objects.hpp"
#include "prior/conditions.hpp"
#include "prior/variance/trace.hpp"

namespace whittle {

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

PencilSolverSettings PriorModel::solver_settings() const {
  const Matern& matern = problem_->matern;
  PencilSolverSettings settings;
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
    field_ = std::make_unique<UnscaledField>(*problem_, solver_settings(), *timings_);
  }
  return *field_;
}

Mat PriorModel::mass() {
  if (!problem_->has_exterior() && !has_dirichlet(parameters_)) return field().solver().mass();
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
    if (!holds_saved_file_) release_saved_file();
  }
  is_set_up_ = true;
}

void PriorModel::release_saved_file() {
  if (parameters_.save.empty()) return;
  on_first_rank(mesh().comm(), [&] { save_file_->commit(); });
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

double PriorModel::total_variance() {
  set_up();
  const Phase phase(*timings_, "trace");
  const bool estimated = parameters_.variance > VarianceMethod::exact ||
                         (variance_ && variance_->method != VarianceMethod::exact);
  if (!estimated) {
    if (const std::optional<double> trace = exact_trace(*field_, scaled_, mass())) return *trace;
  }
  return estimated_trace(*field_, scaled_, mass(), variance());
}

}  // namespace whittle
