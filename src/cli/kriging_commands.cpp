#include "algebra/products.hpp"
#include "cli/commands.hpp"
#include "cli/fields.hpp"
#include "cli/fit_report.hpp"
#include "cli/point_data.hpp"
#include "petsc/objects.hpp"
#include "whittle/fit.hpp"
#include "whittle/posterior.hpp"

namespace whittle {
namespace {

struct Sampling {
  std::int64_t count = 0;
  std::uint64_t seed = 0;
};

Posterior condition(Run& run, const Observations& observations) {
  const bool known_mean = run.parameters().mean.given();
  const Prior& prior = run.prior();
  const Phase phase("conditioning");
  Posterior posterior(prior, observations,
                      known_mean ? MeanModel::known : MeanModel::plus_constant);
  if (!known_mean) run.report("mean", posterior.constant());
  run.report("observations", std::int64_t{count_of(observations.values)});
  if (observations.noise.size() == 1) run.report("noise", observations.noise.front());
  run.report("within_cell", observations.within_cell);
  run.report("log_likelihood", posterior.log_likelihood());
  return posterior;
}

FieldNames names_of(const Sampling& sampling) {
  return {{"mean", "sd"}, "sample", static_cast<std::size_t>(sampling.count)};
}

void write_at_unknowns(Run& run, Progress& progress, const Posterior& posterior,
                       const Sampling& sampling) {
  run.begin_fields(names_of(sampling));
  run.add_fields(ReadAccess(posterior.mean()));
  progress.show("sd");
  {
    const Phase phase("conditioning");
    run.add_fields(as_column(deviations_of(diagonal_of(posterior.covariance()))));
  }
  DenseMatrix fields;
  stream_fields(run, progress, sampling.count,
                [&](std::int64_t first, PetscInt count) -> ConstColumns {
                  fields = DenseMatrix(run.domain().local_size(), count);
                  draw_samples(posterior, sampling.seed, first, fields.all());
                  return fields;
                });
}

void write_at_targets(Run& run, Progress& progress, const Posterior& posterior,
                      const PointData& targets, const Sampling& sampling) {
  const Prediction prediction(posterior, targets.map);
  run.begin_point_fields(targets.measurements, local_rows_of(targets.map), names_of(sampling));
  run.add_fields(own_rows(targets.map, as_column(prediction.mean())));
  progress.show("sd");
  {
    const Phase phase("conditioning");
    run.add_fields(own_rows(targets.map, as_column(deviations_of(prediction.variance()))));
  }
  const PetscInt rows = rows_of(targets.map);
  std::vector<double> values;
  stream_fields(run, progress, sampling.count, [&](std::int64_t first, PetscInt count) {
    values = prediction.samples(sampling.seed, first, count);
    return own_rows(targets.map, {values.data(), rows, count, rows});
  });
}

std::optional<bool> within_cell_option(Options& options) {
  return options.flag("within_cell", "add the variance within a cell at points (true)");
}

void take_mean(Run& run, const DataOptions& data) {
  if (!data.mean) return;
  if (run.parameters().mean.given())
    throw InputError("-mean and -prior_mean give the same thing in two ways; keep one");
  run.parameters().mean = *data.mean;
}

}  // namespace

Action condition_command(Options& options) {
  const DataOptions given(options, true);
  const std::optional<bool> within_cell = within_cell_option(options);
  const auto fit_path =
      options.text("fit", "FILE", "the report of whittle fit, for the prior and the noise");
  const auto predict_path =
      options.text("predict", "FILE", "a table of points to write the fields at (the unknowns)");
  const Sampling sampling{
      options.integer("count", 0, 1'000'000'000, "how many samples (0)").value_or(0),
      options.natural("seed", "which stream of samples (0)").value_or(0)};
  return [=](Run& run, Progress& progress) {
    DataOptions data = given;
    std::optional<FittedErrors> fitted;
    if (fit_path) {
      fitted = start_from_fit(run, *fit_path, within_cell);
      data.noise = data.noise.value_or(to_text(fitted->noise, 17));
    }
    if (!data.noise)
      throw InputError("condition needs -noise SD (0 for exact values), or -fit REPORT");
    take_mean(run, data);
    const Measurements measurements = data.read(run, true);
    run.expect_samples(4 * count_of(measurements.complete) + 3 * sampling.count);
    const PointData points(run.domain(), measurements, *data.path, data.points.drop_outside);
    const std::optional<PointData> targets = read_targets(run, predict_path, data.points);
    progress.show("conditioning");
    Observations observations = observations_of(points.map, points.measurements, data);
    observations.within_cell = fitted ? fitted->within_cell : within_cell.value_or(true);
    const Posterior posterior = condition(run, observations);
    targets ? write_at_targets(run, progress, posterior, *targets, sampling)
            : write_at_unknowns(run, progress, posterior, sampling);
  };
}

Action fit_command(Options& options) {
  const DataOptions data(options, true);
  const bool within_cell = within_cell_option(options).value_or(true);
  return [=](Run& run, Progress& progress) {
    take_mean(run, data);
    const Measurements measurements = data.read(run, true);
    const PointData points(run.domain(), measurements, *data.path, data.points.drop_outside);
    Observations observations = observations_of(points.map, points.measurements, data);
    observations.within_cell = within_cell;
    progress.show("fitting");
    const Fit best = fit(run.space(), observations, run.parameters());

    report_held_options(run);
    run.parameters().sigma = best.sigma;
    run.parameters().range = best.range;
    observations.noise = {best.noise};
    run.expect_samples(4 * count_of(observations.values));
    const Posterior posterior = condition(run, observations);
    if (run.output_path()) write_at_unknowns(run, progress, posterior, {});
  };
}

}  // namespace whittle
