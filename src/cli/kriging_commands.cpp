#include "algebra/products.hpp"
#include "cli/commands.hpp"
#include "cli/fields.hpp"
#include "cli/fit_report.hpp"
#include "cli/point_data.hpp"
#include "infer/fitting.hpp"
#include "matern/gaussian_parts.hpp"
#include "petsc/objects.hpp"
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
  const Phase phase(run.timings(), "conditioning");
  Posterior posterior(prior, observations,
                      known_mean ? MeanModel::known : MeanModel::plus_constant);
  if (!known_mean) run.report("mean", posterior.constant());
  run.report("observations", std::int64_t{count_of(observations.values)});
  if (observations.noise.size() == 1) run.report("noise", observations.noise.front());
  run.report("log_likelihood", posterior.log_likelihood());
  return posterior;
}

/// At the vertices, or at the targets if there are any.
void write_posterior(Run& run, Progress& progress, const Posterior& posterior,
                     const PointData* targets, const Sampling& sampling) {
  const FieldNames names{{"mean", "sd"}, "sample", static_cast<std::size_t>(sampling.count)};
  const auto shown = [&](ConstColumns fields) {
    return targets != nullptr ? applied(targets->map, fields) : DenseMatrix(fields);
  };
  if (targets != nullptr) {
    run.begin_point_fields(targets->measurements, local_rows_of(targets->map), names);
  } else {
    run.begin_fields(names);
  }
  run.add_fields(shown(ReadAccess(posterior.mean())));
  progress.show("sd");
  {
    const Phase phase(run.timings(), "conditioning");
    const std::vector<double> sd =
        deviations_of(targets != nullptr ? variance_of(posterior, targets->map)
                                         : diagonal_of(posterior.covariance()));
    run.add_fields(targets != nullptr ? own_rows(targets->map, as_column(sd)) : as_column(sd));
  }
  DenseMatrix fields;
  stream_fields(run, progress, sampling.count,
                [&](std::int64_t first, PetscInt count) -> ConstColumns {
                  fields = DenseMatrix(run.mesh().owned_count(), count);
                  parts_of(posterior).draw(sampling.seed, first, fields.all());
                  return fields = shown(fields);
                });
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
  const auto fit_path =
      options.text("fit", "FILE", "the report of whittle fit, for the prior and the noise");
  const auto predict_path =
      options.text("predict", "FILE", "a table of points to write the fields at (the vertices)");
  const Sampling sampling{
      options.integer("count", 0, 1'000'000'000, "how many samples (0)").value_or(0),
      options.natural("seed", "which stream of samples (0)").value_or(0)};
  return [=](Run& run, Progress& progress) {
    DataOptions data = given;
    if (fit_path) {
      const double noise = start_from_fit(run, *fit_path);
      data.noise = data.noise.value_or(to_text(noise, 17));
    }
    if (!data.noise)
      throw InputError("condition needs -noise SD (0 for exact values), or -fit REPORT");
    take_mean(run, data);
    const Measurements measurements = data.read(run, run.space_dimension());
    run.expect_samples(4 * count_of(measurements.complete) + 3 * sampling.count);
    const PointData points(run.mesh(), measurements, *data.path, data.drop_outside);
    std::optional<PointData> targets;
    if (predict_path) {
      run.protect(*predict_path);
      targets.emplace(run.mesh(),
                      read_measurements(run.comm(), {*predict_path,
                                                     run.space_dimension(),
                                                     data.coordinates,
                                                     false,
                                                     {},
                                                     {},
                                                     data.missing}),
                      *predict_path, data.drop_outside);
    }
    progress.show("conditioning");
    const Posterior posterior =
        condition(run, observations_of(points.map, points.measurements, data));
    write_posterior(run, progress, posterior, targets ? &*targets : nullptr, sampling);
  };
}

Action fit_command(Options& options) {
  const DataOptions data(options, true);
  return [=](Run& run, Progress& progress) {
    take_mean(run, data);
    const Measurements measurements = data.read(run, run.space_dimension());
    const PointData points(field_mesh(run.dm(), run.parameters()), measurements, *data.path,
                           data.drop_outside);
    Observations observations = observations_of(points.map, points.measurements, data);
    progress.show("fitting");
    const Fit best =
        fit_parameters(run.dm(), observations, run.parameters(), "prior_", run.shared_timings());

    report_held_options(run);
    run.parameters().sigma = best.sigma;
    run.parameters().range = best.range;
    observations.noise = {best.noise};
    run.expect_samples(4 * count_of(observations.values));
    const Posterior posterior = condition(run, observations);
    if (run.output_path()) write_posterior(run, progress, posterior, nullptr, {});
  };
}

}  // namespace whittle
