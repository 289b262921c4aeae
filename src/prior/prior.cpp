#include "whittle/prior.hpp"

#include "matern/noise.hpp"
#include "matern/sparse_precision.hpp"
#include "prior/check/check.hpp"
#include "prior/description.hpp"
#include "prior/residuals.hpp"
#include "prior/state.hpp"
#include "prior/stored.hpp"
#include "support/text.hpp"
#include "whittle/options.hpp"

namespace whittle {
namespace {

PriorParameters resolved(MPI_Comm comm, const PriorParameters& parameters,
                         const std::string& prefix) {
  PriorParameters result = with_options(comm, parameters, prefix);
  result.require_consistent(prefix);
  return result;
}

Space space_of(DM dm) {
  const Phase phase("mesh");
  return Space(dm);
}

std::shared_ptr<GaussianParts> parts_from(const std::shared_ptr<Prior::State>& state) {
  std::shared_ptr<GaussianParts> parts = state->matrices.gaussian(state->mean);
  parts->residuals = residual_field_of(state);
  return parts;
}

}  // namespace

PencilSolverSettings solver_settings(const PriorParameters& parameters, const std::string& prefix,
                                     double exponent) {
  PencilSolverSettings settings;
  settings.prefix = prefix;
  if (parameters.solver != Solver::automatic) settings.direct = parameters.solver == Solver::direct;
  if (parameters.memory) settings.bytes = *parameters.memory * 1e9;
  settings.expected_products = static_cast<double>(parameters.expected_samples);
  settings.power = exponent / 2;
  settings.fractional.tolerance = parameters.fractional_tolerance;
  return settings;
}

Prior::Prior(DM dm, const PriorParameters& parameters, const std::string& prefix)
    : Prior(space_of(dm), parameters, prefix) {}

Prior::Prior(const Space& space, const PriorParameters& parameters, const std::string& prefix)
    : Prior(set_up_on_space(*FunctionSpace::of(space), resolved(space.comm(), parameters, prefix),
                            prefix + "prior_")) {}

Prior::Prior(const Discretisation& discretisation, const PriorParameters& parameters,
             const std::string& prefix)
    : Prior(set_up_from_matrices(discretisation,
                                 resolved(comm_of(discretisation.stiffness), parameters, prefix),
                                 prefix + "prior_")) {}

Prior::Prior(std::shared_ptr<State> state) : Gaussian(parts_from(state)), state_(std::move(state)) {
  if (!state_->parameters.save.empty()) save(state_->parameters.save);
  if (state_->parameters.view) view();
}

Mat Prior::whitening() const {
  return state_->whitening;
}

void Prior::noise(std::uint64_t seed, std::uint64_t index, Vec noise) const {
  const WriteAccess entries(noise);
  require_rows(whitening(), entries.rows, "the noise");
  fill_with_noise(seed, index, state_->matrices.field().scaled().noise_keys(), entries);
}

Handle<IS> Prior::entries() const {
  MPI_Comm comm = comm_of(covariance());
  return make_index_set(state_->on_mesh ? state_->on_mesh->entries()
                                        : global_indices(comm, local_rows_of(covariance())),
                        comm);
}

Handle<Mat> Prior::inverse_operator_power(double power) const {
  require_sign(power, Sign::positive, "the power");
  if (power > 100) throw InputError("the power must be at most 100, not " + to_text(power));
  const double gamma = state_->on_mesh ? state_->on_mesh->matern.gamma.value_or(1) : 1;
  const double unit = state_->matrices.field().unscaled().discretisation().stiffness_unit;
  return state_->matrices.inverse_power(power, std::pow(gamma * unit, -power));
}

SparsePrecision Prior::sparse_precision() const {
  MaternField& field = state_->matrices.field();
  const Handle<Mat> lumped = lumped_precision(field.unscaled());
  const Interval ratios = ratio_to_precision(field.unscaled(), lumped);
  // The residuals' term is exact, and so has the ratio 1.
  const bool has_residuals = field.unscaled().readout().interpolates();
  return {joint_precision(field.unscaled(), lumped, field.scale(), state_->matrices.layout()),
          has_residuals ? std::min(ratios.low, 1.0) : ratios.low,
          has_residuals ? std::max(ratios.high, 1.0) : ratios.high};
}

PriorCheck Prior::check() const {
  return check_prior(*state_);
}

KSP Prior::ksp() const {
  return state_->matrices.field().unscaled().solver().solving().ksp();
}

PetscInt Prior::batch_size() const {
  return state_->matrices.field().unscaled().batch_size();
}

void Prior::save(const std::string& path) const {
  if (!state_->on_mesh)
    throw InputError("saving needs a mesh, and this prior has only two matrices");
  const MaternField& field = state_->matrices.field();
  StoredPrior stored{state_->on_mesh->boundary.beta, field.scale()};
  if (field.is_normalised()) {
    stored.variance_method = field.variance_so_far()->method;
    stored.variance_error = field.variance_so_far()->error;
  }
  save_prior(path, *state_->on_mesh, state_->parameters, stored);
}

std::vector<Fact> Prior::facts() const {
  MaternField& field = state_->matrices.field();
  std::vector<Fact> all =
      state_->on_mesh ? describe(*state_->on_mesh, state_->parameters) : describe(field);
  for (Fact& fact : describe_work(field)) all.push_back(std::move(fact));
  return all;
}

void Prior::view(PetscViewer viewer) const {
  if (viewer == nullptr) whittle::check(PetscViewerASCIIGetStdout(comm_of(covariance()), &viewer));
  if (!has_type(viewer, PETSCVIEWERASCII)) throw InputError("a prior can be viewed only as text");
  whittle::check(PetscViewerASCIIPrintf(viewer, "Whittle prior:\n"));
  for (const Fact& fact : facts())
    whittle::check(
        PetscViewerASCIIPrintf(viewer, "  %s: %s\n", fact.name.c_str(), fact.text().c_str()));
}

}  // namespace whittle
