#include "whittle/prior.hpp"

#include "petsc/objects.hpp"
#include "petsc/shell.hpp"
#include "prior/description.hpp"
#include "prior/noise.hpp"
#include "prior/parameter_options.hpp"

namespace whittle {
namespace {

std::shared_ptr<PriorModel> make_model(DM dm, const PriorParameters& parameters,
                                       const std::string& prefix) {
  if (dm == nullptr) throw InputError("the DM is null");
  Options options(comm_of(dm), prefix + "prior_", "Whittle prior");
  return std::make_shared<PriorModel>(dm, overridden(parameters, options), prefix + "prior_",
                                      std::make_shared<Timings>());
}

LinearMap bound(const std::shared_ptr<PriorModel>& model,
                void (PriorModel::*method)(ConstColumns, Columns)) {
  return [model, method](ConstColumns input, Columns output) { (*model.*method)(input, output); };
}

}  // namespace

Prior::Prior(DM dm, const PriorParameters& parameters, const std::string& prefix)
    : Prior(make_model(dm, parameters, prefix)) {}

Prior::Prior(std::shared_ptr<PriorModel> model) : model_(std::move(model)) {
  model_->set_up();
  MPI_Comm comm = model_->mesh().comm();
  const PetscInt shown = model_->mesh().owned_count();
  const PetscInt all = model_->problem().mesh.owned_count();
  const auto method = [&](auto pointer) { return bound(model_, pointer); };
  const auto diagonal = [model = model_](Columns output) {
    const std::vector<double> variance = model->variance();
    std::copy(variance.begin(), variance.end(), output.data);
  };
  covariance_ = make_shell(
      comm, {"covariance", shown, shown, method(&PriorModel::apply_covariance), {}, diagonal});
  precision_ =
      make_shell(comm, {"precision", shown, shown, method(&PriorModel::apply_precision), {}, {}});
  square_root_ = make_shell(comm, {"square root",
                                   shown,
                                   all,
                                   method(&PriorModel::apply_square_root),
                                   method(&PriorModel::apply_square_root_transpose),
                                   {}});
  whitening_ = make_shell(comm, {"whitening",
                                 all,
                                 shown,
                                 method(&PriorModel::apply_whitening),
                                 method(&PriorModel::apply_whitening_transpose),
                                 {}});
  mean_ = make_input_vector(covariance_);
  set_values(mean_, model_->problem().mean);
  if (model_->parameters().view) view();
}

Mat Prior::mass() const {
  return model_->mass();
}

void Prior::samples(std::uint64_t seed, std::uint64_t first, Mat fields) const {
  require_rows(covariance_, local_rows_of(fields), "the samples");
  model_->draw(seed, first, WriteAccess(fields));
}

double Prior::total_variance() const {
  return model_->total_variance();
}

void Prior::noise(std::uint64_t seed, std::uint64_t index, Vec noise) const {
  const WriteAccess entries(noise);
  require_rows(whitening_, entries.rows, "the noise");
  fill_with_noise(seed, index, model_->field().keys(), entries);
}

Handle<IS> Prior::entries() const {
  const Problem& problem = model_->problem();
  const Mesh& own = model_->parameters().inner.empty() ? problem.shown() : problem.mesh;
  std::vector<PetscInt> indices = problem.shown_rows;
  for (PetscInt& index : indices) index = own.global_indices()[index];
  return make_index_set(indices, own.comm());
}

Handle<Mat> Prior::inverse_operator_power(double power) const {
  require_sign(power, NamedField::Sign::positive, "the power");
  if (power > 100) throw InputError("the power must be at most 100, not " + to_text(power));
  const PetscInt rows = model_->mesh().owned_count();
  const auto map = [&](bool transposed) -> LinearMap {
    return [model = model_, power, transposed](ConstColumns input, Columns output) {
      model->apply_inverse_power(power, transposed, input, output);
    };
  };
  return make_shell(model_->mesh().comm(),
                    {"inverse operator power", rows, rows, map(false), map(true), {}});
}

void Prior::view(PetscViewer viewer) const {
  if (viewer == nullptr) check(PetscViewerASCIIGetStdout(model_->mesh().comm(), &viewer));
  if (!has_type(viewer, PETSCVIEWERASCII)) throw InputError("a prior can be viewed only as text");
  check(PetscViewerASCIIPrintf(viewer, "Whittle prior:\n"));
  for (const auto& [name, value] : describe(*model_)) {
    check(PetscViewerASCIIPrintf(viewer, "  %s: %s\n", name.c_str(), to_text(value).c_str()));
  }
}

}  // namespace whittle
