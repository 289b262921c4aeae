#include "prior/parameter_options.hpp"

#include <algorithm>

#include "prior/field_options.hpp"
#include "whittle/error.hpp"
#include "whittle/options.hpp"

namespace whittle {

const Names<Boundary> boundary_names{
    {"optimal", Boundary::optimal},     {"limited", Boundary::limited},
    {"robin", Boundary::robin},         {"neumann", Boundary::neumann},
    {"dirichlet", Boundary::dirichlet}, {"extension", Boundary::extension}};
const Names<VarianceMethod> variance_names{
    {"auto", VarianceMethod::automatic},        {"exact", VarianceMethod::exact},
    {"stochastic", VarianceMethod::stochastic}, {"daon-stadler", VarianceMethod::daon_stadler},
    {"diag++", VarianceMethod::diag_plus_plus}, {"few-poles", VarianceMethod::few_poles}};
const Names<Solver> solver_names{
    {"auto", Solver::automatic}, {"amg", Solver::amg}, {"direct", Solver::direct}};

namespace {

const Names<BetaMethod> beta_method_names{{"integral", BetaMethod::boundary_integral},
                                          {"centres", BetaMethod::cell_centres},
                                          {"radial", BetaMethod::radial_elements}};
const Names<FractionalMethod> fractional_names{{"rational", FractionalMethod::rational},
                                               {"sinc", FractionalMethod::sinc}};

template <class Value, class Given>
void replace(Value& value, const std::optional<Given>& given) {
  if (given) value = *given;
}

// An option that gives a thing one way also displaces what the code gave the other way.
void read_shape(PriorParameters& parameters, Options& options) {
  const auto sigma = field_option(options, "sigma", "standard deviation (1)");
  const auto range = field_option(options, "range",
                                  "distance at which the correlation is about 0.14 (diagonal / 5)");
  const auto nu = options.real("nu", "smoothness (2 - d/2)");
  const auto alpha = options.real("alpha", "the PDE's alpha, in place of sigma and range");
  const auto gamma = options.real("gamma", "the PDE's gamma (1)");
  const auto exponent =
      options.real("exponent", "the PDE's exponent, nu + d/2, in place of nu (2)");
  const auto theta =
      fields_option(options, "theta", "anisotropy tensor: its upper triangle by rows");
  const auto ranges = fields_option(
      options, "ranges", "a range along each principal axis, in place of range and theta");
  const auto angles =
      fields_option(options, "angles", "degrees that turn those axes: one in 2D, three in 3D (0)");
  replace(parameters.mean, field_option(options, "mean", "mean (0)"));

  if (sigma || range || ranges) parameters.alpha = parameters.gamma = std::nullopt;
  if (alpha || gamma) parameters.sigma = {};
  if (alpha || gamma || ranges) parameters.range = {};
  if (alpha || gamma || range || theta) parameters.ranges = parameters.angles = {};
  if (ranges) parameters.theta = {};
  if (nu || exponent) parameters.nu = parameters.exponent = std::nullopt;
  replace(parameters.sigma, sigma);
  replace(parameters.range, range);
  replace(parameters.nu, nu);
  replace(parameters.alpha, alpha);
  replace(parameters.gamma, gamma);
  replace(parameters.exponent, exponent);
  replace(parameters.theta, theta);
  replace(parameters.ranges, ranges);
  replace(parameters.angles, angles);
}

void read_boundary(PriorParameters& parameters, Options& options) {
  const std::optional<std::string> text =
      options.text("boundary", "limited|optimal|robin|neumann|dirichlet|extension",
                   "treatment (limited); by label: left=dirichlet,top=neumann,robin");
  if (text) {
    parameters.boundary.reset();
    parameters.boundary_by_label.clear();
    parameters.beta = {};
    for (const std::string& item : split(*text, ',')) {
      const std::size_t equals = item.rfind('=');
      const Boundary boundary = options.chosen("boundary", item.substr(equals + 1), boundary_names);
      if (equals != std::string::npos) {
        parameters.boundary_by_label.emplace_back(item.substr(0, equals), boundary);
      } else if (std::exchange(parameters.boundary, boundary)) {
        options.refuse("boundary", *text, "at most one treatment without a label");
      }
    }
  }
  replace(parameters.beta, field_option(options, "beta", "Robin coefficient (kappa / 1.42)"));
  replace(parameters.beta_method, options.choice("beta_method", beta_method_names,
                                                 "quadrature for the optimal beta (integral)"));
  replace(parameters.extension_range,
          options.real("extension_range",
                       "the range that the exterior is meshed for (the prior's own)"));
  replace(parameters.inner,
          options.text("inner", "LABEL",
                       "the cells that the field lives on; the rest are its exterior"));
}

void read_methods(PriorParameters& parameters, Options& options) {
  constexpr std::int64_t most = 1'000'000'000;
  replace(
      parameters.normalize,
      options.flag("normalize", "make the variance sigma^2 everywhere (true, unless Dirichlet)"));
  replace(parameters.variance,
          options.choice("variance", variance_names, "how the variance is found (auto)"));
  replace(parameters.variance_tolerance,
          options.real("variance_tolerance",
                       "root-mean-square relative error of the stochastic variance (0.01)"));
  replace(
      parameters.variance_solves,
      options.integer("variance_solves", 1, most,
                      "the most solves for an estimated variance (the papers' estimators: 2000)"));
  replace(parameters.solver,
          options.choice("solver", solver_names, "CG with multigrid, or sparse Cholesky (auto)"));
  replace(
      parameters.expected_samples,
      options.integer("expected_samples", 0, most, "the work by which auto chooses the solver"));
  replace(
      parameters.memory,
      options.real("memory", "gigabytes that each rank may use for factors (80% of what is free)"));
  replace(parameters.fractional, options.choice("fractional", fractional_names,
                                                "method for fractional powers (rational)"));
  replace(parameters.fractional_tolerance,
          options.real("fractional_tolerance", "its relative tolerance (1e-8)"));
  replace(parameters.save, options.text("save", "FILE", "write beta and the normalisation"));
  replace(parameters.load, options.text("load", "FILE", "read them, in place of computing them"));
  replace(parameters.view, options.flag("view", "print the prior once it is set up"));
}

PriorParameters overridden(PriorParameters parameters, Options& options) {
  read_shape(parameters, options);
  read_boundary(parameters, options);
  read_methods(parameters, options);
  return parameters;
}

}  // namespace

std::vector<OptionHelp> prior_options() {
  Options options(PETSC_COMM_SELF, "", "", Options::Mode::list);
  overridden({}, options);
  std::vector<OptionHelp> all;
  for (const auto& [name, form, help] : options.descriptions()) all.push_back({name, form, help});
  return all;
}

PriorParameters with_options(MPI_Comm comm, PriorParameters parameters, const std::string& prefix) {
  if (!std::exchange(parameters.read_options, false)) return parameters;
  Options options(comm, prefix + "prior_", "Whittle prior");
  return overridden(std::move(parameters), options);
}

PriorParameters with_text(PriorParameters parameters,
                          const std::map<std::string, std::string>& values) {
  Options options(values);
  parameters = overridden(std::move(parameters), options);
  for (const auto& [name, value] : values) {
    const std::string nearest = nearest_word(name, options.known());
    if (nearest != name)
      throw InputError("there is no parameter " + quote(name) + "; did you mean " + quote(nearest) +
                       "?");
  }
  return parameters;
}

}  // namespace whittle
