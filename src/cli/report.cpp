#include "cli/report.hpp"

#include <nlohmann/json.hpp>
#include <sys/resource.h>

#include "support/text.hpp"

namespace whittle {
namespace {

double total_of(const PhaseSeconds& seconds) {
  double total = 0;
  for (const auto& phase : seconds) total += phase.second;
  return total;
}

}  // namespace

void Report::add(const std::vector<Fact>& more) {
  for (const Fact& fact : more) {
    const auto same = std::find_if(facts.begin(), facts.end(),
                                   [&](const Fact& old) { return old.name == fact.name; });
    (same != facts.end() ? *same : facts.emplace_back()) = fact;
  }
}

std::string Report::json() const {
  nlohmann::ordered_json object;
  for (const Fact& fact : facts)
    std::visit([&](const auto& value) { object[fact.name] = value; }, fact.value);
  for (const auto& [phase, time] : seconds) object["seconds"][phase] = time;
  object["seconds"]["total"] = total_of(seconds);
  return object.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
}

std::string Report::summary(const std::string& output) const {
  const auto value_of = [&](const std::string& name) {
    const auto found = std::find_if(facts.begin(), facts.end(),
                                    [&](const Fact& fact) { return fact.name == name; });
    return found != facts.end() ? found->text() : std::string();
  };
  const auto line = [&](const std::string& title, const std::vector<std::string>& names) {
    std::vector<std::string> items;
    for (std::string name : names) {
      std::string value = value_of(name);
      if (!value_of(name + "_min").empty())
        value = value_of(name + "_min") + " to " + value_of(name + "_max");
      std::replace(name.begin(), name.end(), '_', ' ');
      if (!value.empty()) items.push_back(name.append(" ").append(value));
    }
    return items.empty() ? "" : title + join(items, ", ") + "\n";
  };
  std::string advice;
  for (const std::string& sentences : split(value_of("advice"), '\n')) {
    if (!sentences.empty()) advice += "advice  " + sentences + "\n";
  }
  return line("mesh    ", {"dimension", "vertices", "cells", "element", "unknowns",
                           "extended_vertices", "measure", "periodic"}) +
         line("cells   ", {"shapes", "cell_size", "shortest_range"}) +
         line("labels  ", {"cell_labels", "boundary_labels"}) +
         line("prior   ", {"sigma", "range", "nu", "theta", "mean", "boundary", "normalize"}) +
         line("work    ", {"variance_method", "variance_error", "solver", "solves", "ranks"}) +
         line("result  ", {"modes", "captured_variance", "observations", "noise", "log_likelihood",
                           "route", "lambda", "misfit", "rank"}) +
         line("axes    ", {"ranges", "angles"}) + line("trend   ", {"covariates", "coefficients"}) +
         line("errors  ", {"sigma_se", "range_se", "nu_se", "ranges_se", "angles_se", "noise_se",
                           "mean_se", "coefficients_se"}) +
         line("folds   ", {"folds", "rmse", "crps", "coverage"}) +
         line("check   ", {"largest_variance_error", "worst_variance_at", "raw_variance"}) +
         line("        ", {"largest_correlation_error", "worst_source", "worst_target"}) +
         line("        ", {"range_achieved", "range_ratio", "cells_to_a_range"}) + advice +
         "output  " + output + "\ntime    " + to_text(total_of(seconds), 3) + " s\n";
}

double peak_gigabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) * 1024 / 1e9;
}

}  // namespace whittle
