// Setting a prior up from a user's two matrices.
#include "matern/user_matrices.hpp"
#include "prior/state.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

void require_no_mesh_parameters(const PriorParameters& parameters,
                                const std::string& option_prefix) {
  const std::vector<std::pair<bool, const char*>> in_matrices{
      {parameters.range.given(), "range"},
      {parameters.alpha.has_value(), "alpha"},
      {parameters.gamma.has_value(), "gamma"},
      {!parameters.theta.empty(), "theta"},
      {!parameters.ranges.empty(), "ranges"},
      {parameters.boundary || !parameters.boundary_by_label.empty(), "boundary"},
      {parameters.beta.given(), "beta"},
      {parameters.extension_range.has_value(), "extension_range"},
      {!parameters.inner.empty(), "inner"},
      {parameters.fractional == FractionalMethod::sinc, "fractional sinc"},
      {!parameters.save.empty(), "save"},
      {!parameters.load.empty(), "load"}};
  for (const auto& [is_given, name] : in_matrices) {
    if (is_given)
      throw InputError(option_prefix + name +
                       " needs a mesh, and this prior has only two matrices");
  }
  if (parameters.sigma.given() && parameters.normalize == false) {
    throw InputError("from two matrices, " + option_prefix +
                     "sigma can be met only by normalising; drop it, or drop " + option_prefix +
                     "normalize");
  }
}

double exponent_of(const PriorParameters& parameters, int dimension,
                   const std::string& option_prefix) {
  if (dimension > 0)
    return parameters.exponent.value_or(smoothness(parameters, dimension, option_prefix) +
                                        dimension / 2.0);
  if (parameters.nu) {
    throw InputError(option_prefix + "nu needs the domain's dimension; give that, or give " +
                     option_prefix + "exponent");
  }
  constexpr double largest = largest_nu + 1.5;
  const double exponent = parameters.exponent.value_or(2);
  if (exponent > 0 && exponent <= largest) return exponent;
  throw InputError(option_prefix + "exponent must be above 0 and at most " + to_text(largest) +
                   ", not " + to_text(exponent));
}

std::vector<double> at_unknowns(const Discretisation& given, const NamedField& field) {
  MPI_Comm comm = comm_of(given.stiffness);
  const Field::Source& source = field.field.source();
  if (const auto* vector = std::get_if<Vec>(&source); vector != nullptr && *vector != nullptr) {
    std::vector<double> values = values_of(*vector);
    require_rows(given.stiffness, count_of(values), field.name);
    return field.checked(comm, std::move(values));
  }
  const bool has_points = any_rank(comm, !given.points.empty());
  if (field.is_listed() || (std::holds_alternative<Field::Function>(source) && !has_points)) {
    throw InputError("from two matrices, " + field.name +
                     " must be a number or a vector, or a function if the points are given");
  }
  return field.sampled(comm, local_rows_of(given.stiffness),
                       [&](std::size_t row) { return given.points[row]; });
}

}  // namespace

std::shared_ptr<Prior::State> set_up_from_matrices(const Discretisation& given,
                                                   const PriorParameters& parameters,
                                                   const std::string& prefix) {
  const std::string option_prefix = "-" + prefix;
  require_no_mesh_parameters(parameters, option_prefix);
  const double exponent = exponent_of(parameters, given.dimension, option_prefix);
  PencilSolverSettings settings = solver_settings(parameters, prefix, exponent);
  if (given.dimension > 0) settings.dimension = given.dimension;

  CheckedDiscretisation discretisation = [&] {
    const Phase phase("assembly");
    return checked(given, settings);
  }();
  std::vector<double> mean =
      at_unknowns(given, {parameters.mean.given() ? parameters.mean : 0, option_prefix + "mean"});
  std::vector<double> sigma = at_unknowns(given, {parameters.sigma.given() ? parameters.sigma : 1,
                                                  option_prefix + "sigma", Sign::positive});

  MPI_Comm comm = comm_of(discretisation.mass);
  const PetscInt rows = count_of(discretisation.keys);
  Readout readout{Restriction::identity(rows).rows, {}, {}, discretisation.keys};
  const double own_scale = std::pow(discretisation.stiffness_unit, -exponent / 2);
  const auto field = std::make_shared<MaternField>(
      std::make_unique<UnscaledField>(std::move(discretisation), std::move(readout), exponent,
                                      std::move(settings)),
      parameters, prefix);
  parameters.normalize.value_or(parameters.sigma.given())
      ? field->normalise_to(std::move(sigma))
      : field->scale_by(std::vector(rows, own_scale));
  const FieldMatrices matrices(field, std::make_shared<VectorLayout>(comm, rows));
  return std::make_shared<Prior::State>(
      Prior::State{parameters, std::nullopt, matrices, std::move(mean)});
}

}  // namespace whittle
