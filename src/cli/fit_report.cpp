#include "cli/fit_report.hpp"

#include <nlohmann/json.hpp>

#include "io/files.hpp"
#include "prior/parameter_options.hpp"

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

}  // namespace

void report_held_options(Run& run) {
  Options options(run.comm(), "prior_", "");
  for (const std::string& name : held_options) {
    if (const auto text = options.text(name, "", "")) run.report("given_" + name, *text);
  }
  if (run.parameters().normalize) run.report("given_normalize", *run.parameters().normalize);
}

double start_from_fit(Run& run, const std::string& path) {
  run.protect(path);
  const nlohmann::json report = read_report(run.comm(), path);
  PriorParameters& parameters = run.parameters();
  if (parameters.alpha || parameters.gamma || parameters.exponent || !parameters.ranges.empty())
    throw InputError(
        "with -fit, change the prior by -prior_sigma, -prior_range and -prior_nu only");

  DefaultOptions::List fitted;
  const auto take = [&](const std::string& start, const std::string& name) {
    const auto found = report.find(start + name);
    if (found == report.end()) return;
    fitted.emplace_back(name, found->is_string() ? found->get<std::string>() : found->dump());
  };
  for (const char* name : {"sigma", "range", "nu"}) take("", name);
  const bool has_own_boundary =
      parameters.boundary || !parameters.boundary_by_label.empty() || parameters.beta.given();
  for (const std::string& name : held_options) {
    if (!has_own_boundary || (name != "boundary" && name != "beta")) take("given_", name);
  }
  take("given_", "normalize");

  const DefaultOptions defaults("prior_", fitted);
  Options options(run.comm(), "prior_", "");
  parameters = overridden(parameters, options);
  for (const std::string& input : input_files(parameters)) run.protect(input);
  return report["noise"];
}

}  // namespace whittle
