#include "whittle/prior.hpp"

#include "matern/gaussian_parts.hpp"
#include "matern/noise.hpp"
#include "petsc/objects.hpp"
#include "petsc/shell.hpp"
#include "prior/description.hpp"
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

Handle<Mat> shell_of(PriorModel& model, ShellDefinition definition) {
  check(MatGetVecType(model.field().solver().stiffness(), &definition.vector_type));
  return make_shell(model.mesh().comm(), std::move(definition));
}

std::shared_ptr<GaussianParts> parts_from(const std::shared_ptr<PriorModel>& model) {
  model->set_up();
  const PetscInt shown = model->mesh().owned_count();
  const auto diagonal = [model](Columns output) { copy(as_column(model->variance()), output); };
  auto parts = std::make_shared<GaussianParts>();
  parts->covariance = shell_of(
      *model,
      {"covariance", shown, shown, bound(model, &PriorModel::apply_covariance), {}, diagonal});
  parts->precision = shell_of(
      *model, {"precision", shown, shown, bound(model, &PriorModel::apply_precision), {}, {}});
  parts->square_root = shell_of(*model, {"square root",
                                         shown,
                                         model->problem().mesh.owned_count(),
                                         bound(model, &PriorModel::apply_square_root),
                                         bound(model, &PriorModel::apply_square_root_transpose),
                                         {}});
  parts->mean = make_input_vector(parts->covariance);
  set_values(parts->mean, model->problem().mean);
  parts->mass = [model] { return model->mass(); };
  parts->draw = [model](std::uint64_t seed, std::uint64_t first, Columns fields) {
    model->draw(seed, first, fields);
  };
  parts->total_variance = [model] { return model->total_variance(); };
  return parts;
}

}  // namespace

Prior::Prior(DM dm, const PriorParameters& parameters, const std::string& prefix)
    : Prior(make_model(dm, parameters, prefix)) {}

Prior::Prior(std::shared_ptr<PriorModel> model)
    : Gaussian(parts_from(model)), model_(std::move(model)) {
  whitening_ = std::make_shared<Handle<Mat>>(
      shell_of(*model_, {"whitening",
                         local_columns_of(square_root()),
                         local_rows_of(square_root()),
                         bound(model_, &PriorModel::apply_whitening),
                         bound(model_, &PriorModel::apply_whitening_transpose),
                         {}}));
  if (model_->parameters().view) view();
}

void Prior::noise(std::uint64_t seed, std::uint64_t index, Vec noise) const {
  const WriteAccess entries(noise);
  require_rows(whitening(), entries.rows, "the noise");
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
  require_sign(power, Sign::positive, "the power");
  if (power > 100) throw InputError("the power must be at most 100, not " + to_text(power));
  const PetscInt rows = model_->mesh().owned_count();
  const auto map = [&](bool transposed) -> LinearMap {
    return [model = model_, power, transposed](ConstColumns input, Columns output) {
      model->apply_inverse_power(power, transposed, input, output);
    };
  };
  return shell_of(*model_, {"inverse operator power", rows, rows, map(false), map(true), {}});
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
