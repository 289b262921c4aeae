#include "cli/fit_report.hpp"

#include <nlohmann/json.hpp>

#include "io/files.hpp"
#include "mesh/element_names.hpp"
#include "whittle/options.hpp"

namespace whittle {
namespace {

const std::vector<std::string> held_options{"theta", "boundary",        "beta", "beta_method",
                                            "inner", "extension_range", "mean"};

nlohmann::json read_report(MPI_Comm comm, const std::string& path) {
  std::string text;
  on_first_rank(comm, [&] { text = read_file(path); });
  broadcast_range(comm, text);
  nlohmann::json report = nlohmann::json::parse(text, nullptr, false);
  for (const char* name : {"sigma", "range", "nu", "noise"}) {
    if (!report.contains(name) || !report[name].is_number())
      throw InputError(quote_path(path) + " is not a report of whittle fit: it has no " + name);
  }
  return report;
}

/// Whittle 0.1 fitted with the optimal beta unless it was told otherwise.
bool was_optimal(const nlohmann::json& report) {
  const auto found = report.find("boundary");
  return found != report.end() && found->is_string() &&
         found->get<std::string>().rfind("optimal", 0) == 0;
}

void make_optimal_the_default(PriorParameters& parameters) {
  auto& labelled = parameters.boundary_by_label;
  const auto* by_label = std::get_if<Field::ByLabel>(&parameters.beta.source());
  const auto is_robin = [](const auto& entry) { return entry.second == Boundary::robin; };
  if (parameters.boundary || !parameters.inner.empty()) return;
  if (by_label != nullptr) {
    if (by_label->elsewhere) return;
    // A beta by label implies its condition only while no general one is chosen.
    for (const auto& [label, beta] : by_label->values)
      labelled.emplace(labelled.begin(), label, Boundary::robin);
  }
  if (parameters.beta.given() && std::none_of(labelled.begin(), labelled.end(), is_robin)) return;
  parameters.boundary = Boundary::optimal;
}

/// An entry as an option would have it.
std::string text_of(const nlohmann::json& entry) {
  if (entry.is_string()) return entry.get<std::string>();
  return std::string(trim(entry.dump(), "[]"));
}

/// For an option that changes the units of some estimates, so that it cannot differ from the fit's.
void follow_flag(const std::string& path, const nlohmann::json& report, const std::string& name,
                 const std::string& estimates, std::optional<bool>& flag) {
  const bool was_set = report.contains(name) && report[name] == true;
  if (flag.value_or(was_set) != was_set) {
    throw InputError(quote_path(path) + " was fitted " + (was_set ? "with -" : "without -") + name +
                     ", so its " + estimates + " in other units; fit again");
  }
  flag = was_set;
}

void take_model(Run& run, const std::string& path, const nlohmann::json& report,
                ModelOptions& model) {
  if (!model.covariates && report.contains("covariates")) {
    model.covariates = text_of(report["covariates"]);
    if (!model.covariate_fields && report.contains("given_covariate_fields"))
      model.covariate_fields = text_of(report["given_covariate_fields"]);
  }
  follow_flag(path, report, "lognormal", "sigma and noise are", model.lognormal);
  follow_flag(path, report, "geographic", "range is", run.mesh_source().geographic());

  // Whittle 0.1 had no variance within a cell, and its reports keep their results.
  if (model.within_cell) return;
  const bool says = report.contains("within_cell");
  model.within_cell = says && report["within_cell"] == true;
  if (says) return;
  warn(run.comm(), quote_path(path) +
                       " was fitted without the variance within a cell, so that is left out here "
                       "too; fit again, or add -within_cell");
}

void report_standard_errors(Run& run, const StandardErrors& errors) {
  for (const auto& [name, error] :
       {std::pair("sigma_se", errors.sigma), std::pair("range_se", errors.range),
        std::pair("nu_se", errors.nu), std::pair("noise_se", errors.noise)}) {
    if (error) run.report(name, *error);
  }
  if (!errors.ranges.empty()) run.report("ranges_se", errors.ranges);
  if (!errors.angles.empty()) run.report("angles_se", errors.angles);
}

}  // namespace

ModelOptions::ModelOptions(Options& options)
    : within_cell(options.flag("within_cell", "add the variance within a cell at points (true)")),
      lognormal(options.flag("lognormal", "model the logarithms of positive values (false)")),
      covariates(
          options.text("covariates", "A,B,...", "columns or coordinates for a linear trend")),
      covariate_fields(options.text("covariate_fields", "A=FILE,...",
                                    "the covariates' values at the mesh's nodes")) {}

void report_fit(Run& run, const Fit& fit, const ModelOptions& model) {
  run.report("trials", std::int64_t{fit.trials});
  report_standard_errors(run, fit.standard_errors);
  if (!fit.theta.empty()) {
    run.report("ranges", fit.ranges);
    run.report("angles", fit.angles);
    run.report("fitted_theta", fit.theta);
  }
  if (fit.extension_range) run.report("fitted_extension_range", *fit.extension_range);
  if (model.covariate_fields) run.report("given_covariate_fields", *model.covariate_fields);
  if (const auto* mean = std::get_if<double>(&run.parameters().mean.source()))
    run.report("given_mean", to_text(*mean, 17));
  Options options(run.comm(), "prior_", "");
  for (const std::string& name : held_options) {
    if (const auto text = options.text(name, "", "")) run.report("given_" + name, *text);
  }
  if (run.parameters().normalize) run.report("given_normalize", *run.parameters().normalize);
}

double start_from_fit(Run& run, const std::string& path, ModelOptions& model) {
  run.protect(path);
  const nlohmann::json report = read_report(run.comm(), path);
  PriorParameters& parameters = run.parameters();
  if (parameters.alpha || parameters.gamma || parameters.exponent || !parameters.ranges.empty())
    throw InputError(
        "with -fit, change the prior by -prior_sigma, -prior_range and -prior_nu only");

  // What the report says comes first, and then the options once more, so that they win.
  std::map<std::string, std::string> held;
  const bool has_own_boundary =
      parameters.boundary || !parameters.boundary_by_label.empty() || parameters.beta.given();
  for (const std::string& name : held_options) {
    const auto found = report.find("given_" + name);
    if (found == report.end() || (has_own_boundary && (name == "boundary" || name == "beta")))
      continue;
    held[name] = text_of(*found);
  }
  if (parameters.mean.given()) held.erase("mean");
  if (report.contains("fitted_theta")) held["theta"] = text_of(report["fitted_theta"]);
  if (report.contains("fitted_extension_range") && !parameters.range.given())
    held["extension_range"] = text_of(report["fitted_extension_range"]);
  parameters = with_text(parameters, held);
  parameters.sigma = report["sigma"].get<double>();
  parameters.range = report["range"].get<double>();
  parameters.nu = report["nu"].get<double>();
  if (report.contains("given_normalize")) parameters.normalize = report["given_normalize"] == true;
  parameters.read_options = true;
  parameters = with_options(run.comm(), parameters);
  if (was_optimal(report)) make_optimal_the_default(parameters);

  for (const auto& [name, element] : element_names) {
    if (!run.element() && report.contains("element") && report["element"] == name)
      run.element() = element;
  }
  for (const std::string& input : parameters.input_files()) run.protect(input);
  take_model(run, path, report, model);
  return report["noise"];
}

}  // namespace whittle
