#include "cli/fit_report.hpp"

#include <nlohmann/json.hpp>

#include "io/files.hpp"
#include "mesh/element_names.hpp"
#include "whittle/options.hpp"

namespace whittle {
namespace {

const std::vector<std::string> held_options{"theta",       "boundary", "beta",
                                            "beta_method", "inner",    "extension_range"};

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

}  // namespace

void report_held_options(Run& run) {
  Options options(run.comm(), "prior_", "");
  for (const std::string& name : held_options) {
    if (const auto text = options.text(name, "", "")) run.report("given_" + name, *text);
  }
  if (run.parameters().normalize) run.report("given_normalize", *run.parameters().normalize);
}

FittedErrors start_from_fit(Run& run, const std::string& path, std::optional<bool> within_cell) {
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
    held[name] = found->is_string() ? found->get<std::string>() : found->dump();
  }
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

  // Whittle 0.1 had no variance within a cell, and its reports keep their results.
  const bool says = report.contains("within_cell");
  if (!says && !within_cell) {
    warn(run.comm(), quote_path(path) +
                         " was fitted without the variance within a cell, so that is left out here "
                         "too; fit again, or add -within_cell");
  }
  return {report["noise"], within_cell.value_or(says && report["within_cell"] == true)};
}

}  // namespace whittle
