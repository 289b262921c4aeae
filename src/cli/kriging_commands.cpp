#include "cli/commands.hpp"
#include "cli/covariates.hpp"
#include "cli/fit_report.hpp"
#include "cli/point_data.hpp"
#include "cli/posterior_output.hpp"
#include "io/files.hpp"
#include "petsc/objects.hpp"
#include "whittle/fit.hpp"
#include "whittle/validation.hpp"

namespace whittle {
namespace {

const Names<Route> route_names{{"automatic", Route::automatic},
                               {"covariance", Route::covariance},
                               {"precision", Route::precision}};

/// What `condition` and `fit` share.
struct KrigingOptions {
  explicit KrigingOptions(Options& options)
      : data(options, true),
        model(options),
        route(options.choice("route", route_names, "dense or sparse algebra (automatic)")
                  .value_or(Route::automatic)),
        folds(options.integer("validate", 2, 1'000'000, "cross-validate, with this many folds")) {}

  DataOptions data;
  ModelOptions model;
  Route route;
  std::optional<std::int64_t> folds;
};

/// The measurements, located in the mesh.
struct LocatedData {
  LocatedData(Run& run, const KrigingOptions& options)
      : points(locate(run, options)),
        covariates(run, options.model.covariates, *options.data.path, points,
                   options.data.points.missing),
        observations(observations_of(points.map, points.measurements, options.data)),
        mean(run.parameters().mean.given() ? MeanModel::known : MeanModel::plus_constant) {
    if (options.model.covariate_fields && !options.model.covariates)
      throw InputError("-covariate_fields needs -covariates, which names the data's columns");
    observations.within_cell = options.model.within_cell.value_or(true);
    observations.lognormal = options.model.lognormal.value_or(false);
    observations.covariates = covariates.at_data();
    observations.route = options.route;
    if (options.folds > count_of(observations.values)) {
      throw InputError("-validate can be at most the number of measurements, " +
                       std::to_string(observations.values.size()));
    }
  }

  static PointData locate(Run& run, const KrigingOptions& options) {
    const DataOptions& data = options.data;
    const Measurements measurements =
        data.read(run, true, Covariates::names_in(options.model.covariates));
    for (const Measurement& row : measurements.complete) {
      if (options.model.lognormal != true || row.value > 0) continue;
      throw InputError(quote_path(*data.path) + ", line " + std::to_string(row.line) +
                       ": -lognormal needs positive values, and this is " + to_text(row.value));
    }
    return {run.domain(), measurements, *data.path, data.points.drop_outside};
  }

  /// Whether there can be a map at the unknowns. There must be if it is to be written.
  bool prepare_map(const Run& run, const ModelOptions& model) {
    const bool has_fields =
        covariates.make_fields(model.covariate_fields, run.output_path().has_value());
    observations.covariates = covariates.at_data();
    return has_fields;
  }

  PointData points;
  Covariates covariates;
  Observations observations;
  MeanModel mean;
};

void report_trend(Run& run, const LocatedData& located, std::vector<Coefficient> coefficients) {
  if (located.mean == MeanModel::plus_constant) {
    run.report("mean", coefficients.front().value);
    run.report("mean_se", coefficients.front().standard_error);
    coefficients.erase(coefficients.begin());
  }
  if (coefficients.empty()) return;
  std::vector<std::string> names;
  std::vector<double> values;
  std::vector<double> errors;
  for (const Coefficient& coefficient : coefficients) {
    names.push_back(coefficient.name);
    values.push_back(coefficient.value);
    errors.push_back(coefficient.standard_error);
  }
  run.report("covariates", join(names, ","));
  run.report("coefficients", values);
  run.report("coefficients_se", errors);
}

void validate(Run& run, Progress& progress, const LocatedData& located,
              std::optional<std::int64_t> folds) {
  if (!folds) return;
  const Prior& prior = run.prior();
  const Phase phase("validation");
  const Validation scores = cross_validate(
      prior, located.observations, static_cast<int>(*folds), located.mean,
      [&](int done) { progress.show("validating", done / static_cast<double>(*folds)); });
  run.report("folds", *folds);
  run.report("rmse", scores.rmse);
  run.report("crps", scores.crps);
  run.report("coverage", scores.coverage);
}

void report_model(Run& run, const Observations& observations, Route route, double log_likelihood) {
  run.report("observations", std::int64_t{count_of(observations.values)});
  if (observations.noise.size() == 1) run.report("noise", observations.noise.front());
  run.report("within_cell", observations.within_cell);
  run.report("lognormal", observations.lognormal);
  run.report("route", name_of(route, route_names));
  run.report("log_likelihood", log_likelihood);
}

Posterior condition(Run& run, Progress& progress, const LocatedData& located) {
  progress.show("conditioning");
  const Prior& prior = run.prior();
  const Phase phase("conditioning");
  Posterior posterior(prior, located.observations, located.mean);
  report_trend(run, located, posterior.coefficients());
  report_model(run, located.observations, posterior.route(), posterior.log_likelihood());
  return posterior;
}

void take_mean(Run& run, const DataOptions& data) {
  if (!data.mean) return;
  if (run.parameters().mean.given())
    throw InputError("-mean and -prior_mean give the same thing in two ways; keep one");
  run.parameters().mean = *data.mean;
}

FitOptions read_fit_options(Options& options) {
  FitOptions result;
  const Names<bool FitOptions::*> names{{"nu", &FitOptions::estimate_nu},
                                        {"anisotropy", &FitOptions::estimate_anisotropy}};
  if (const auto words = options.text("estimate", "nu,anisotropy", "what else to estimate")) {
    for (const std::string& word : split(*words, ','))
      result.*options.chosen("estimate", word, names) = true;
  }
  return result;
}

void adopt(const Fit& fit, const FitOptions& options, PriorParameters& parameters) {
  parameters.sigma = fit.sigma;
  parameters.range = fit.range;
  if (fit.extension_range) parameters.extension_range = fit.extension_range;
  if (options.estimate_anisotropy) parameters.theta.assign(fit.theta.begin(), fit.theta.end());
  if (!options.estimate_nu) return;
  parameters.nu = fit.nu;
  parameters.exponent.reset();
}

}  // namespace

Action condition_command(Options& options) {
  KrigingOptions given(options);
  const auto fit_path =
      options.text("fit", "FILE", "the report of whittle fit, for the prior and the noise");
  given.data.points.read_predict(options);
  const std::int64_t count =
      options.integer("count", 0, 1'000'000'000, "how many samples (0)").value_or(0);
  const std::uint64_t seed = options.natural("seed", "which stream of samples (0)").value_or(0);
  return [=](Run& run, Progress& progress) {
    KrigingOptions wanted = given;
    DataOptions& data = wanted.data;
    take_mean(run, data);
    if (fit_path) {
      const double noise = start_from_fit(run, *fit_path, wanted.model);
      data.noise = data.noise.value_or(to_text(noise, 17));
    }
    if (!data.noise)
      throw InputError("condition needs -noise SD (0 for exact values), or -fit REPORT");
    LocatedData located(run, wanted);
    run.expect_samples(4 * count_of(located.observations.values) + 3 * count);
    const PosteriorOutput output{count, seed, located.observations.lognormal};

    if (const std::optional<PointData> targets = read_targets(run, data.points)) {
      const std::vector<Covariate> covariates =
          located.covariates.at(*targets, *data.points.predict);
      validate(run, progress, located, wanted.folds);
      const Posterior posterior = condition(run, progress, located);
      output.write_at_targets(run, progress, {posterior, targets->map, covariates}, *targets);
    } else {
      const bool has_map = located.prepare_map(run, wanted.model);
      validate(run, progress, located, wanted.folds);
      const Posterior posterior = condition(run, progress, located);
      if (has_map) output.write_at_unknowns(run, progress, posterior);
    }
  };
}

Action fit_command(Options& options) {
  const KrigingOptions wanted(options);
  const FitOptions estimated = read_fit_options(options);
  return [=](Run& run, Progress& progress) {
    take_mean(run, wanted.data);
    LocatedData located(run, wanted);
    if (run.output_path()) located.prepare_map(run, wanted.model);
    progress.show("fitting");
    FitOptions shown = estimated;
    shown.progress = [&](const Fit& best) {
      progress.show("fitting: trial " + std::to_string(best.trials) + ", range " +
                    to_text(best.range, 3) + ", log-likelihood " + to_text(best.log_likelihood, 7));
    };
    const Fit best = fit(run.space(), located.observations, run.parameters(), "", shown);

    report_fit(run, best, wanted.model);
    adopt(best, estimated, run.parameters());
    located.observations.noise = {best.noise};
    if (best.trials > 0) located.observations.route = best.route;
    if (best.route == Route::covariance)
      run.expect_samples(4 * count_of(located.observations.values));
    validate(run, progress, located, wanted.folds);
    if (best.route == Route::precision && !run.output_path()) {
      run.prior();  // The report describes it.
      report_trend(run, located, best.coefficients);
      return report_model(run, located.observations, best.route, best.log_likelihood);
    }
    const Posterior posterior = condition(run, progress, located);
    if (run.output_path())
      PosteriorOutput{0, 0, located.observations.lognormal}.write_at_unknowns(run, progress,
                                                                              posterior);
  };
}

}  // namespace whittle
