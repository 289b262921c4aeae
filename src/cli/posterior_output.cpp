#include "cli/posterior_output.hpp"

#include "algebra/products.hpp"
#include "cli/fields.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

FieldNames names_with(std::int64_t samples) {
  return {{"mean", "sd"}, "sample", static_cast<std::size_t>(samples)};
}

/// The mean and the deviation, as two columns.
DenseMatrix summary_of(MPI_Comm comm, Moments moments, bool lognormal) {
  if (lognormal) moments = lognormal_moments(moments);
  const auto overflows = [](double variance) { return std::isinf(variance); };
  if (any_rank(comm, std::any_of(moments.variance.begin(), moments.variance.end(), overflows)))
    throw InputError("the map overflows; with -lognormal, sigma and the mean are the logarithm's");
  DenseMatrix columns(count_of(moments.mean), 2);
  copy(as_column(moments.mean), columns.first(1));
  copy(as_column(deviations_of(moments.variance)), columns.all().slice(1, 1));
  return columns;
}

template <class Find>
std::vector<double> timed_variances(Progress& progress, const Find& find) {
  progress.show("sd");
  const Phase phase("conditioning");
  return find();
}

}  // namespace

void PosteriorOutput::write_at_unknowns(Run& run, Progress& progress,
                                        const Posterior& posterior) const {
  run.begin_fields(names_with(count));
  const DenseMatrix summary =
      summary_of(run.comm(),
                 {values_of(posterior.mean()),
                  timed_variances(progress, [&] { return diagonal_of(posterior.covariance()); })},
                 lognormal);
  for (PetscInt j = 0; j < 2; ++j) run.add_fields(summary.all().slice(j, 1));
  DenseMatrix fields;
  stream_fields(run, progress, count, [&](std::int64_t first, PetscInt batch) -> ConstColumns {
    fields = DenseMatrix(run.domain().local_size(), batch);
    draw_samples(posterior, seed, first, fields.all());
    if (lognormal) exponentiate(run.comm(), fields.all());
    return fields;
  });
}

void PosteriorOutput::write_at_targets(Run& run, Progress& progress, const Prediction& prediction,
                                       const PointData& targets) const {
  run.begin_point_fields(targets.measurements, local_rows_of(targets.map), names_with(count));
  const DenseMatrix summary = summary_of(
      run.comm(),
      {prediction.mean(), timed_variances(progress, [&] { return prediction.variance(); })},
      lognormal);
  for (PetscInt j = 0; j < 2; ++j) run.add_fields(own_rows(targets.map, summary.all().slice(j, 1)));
  const PetscInt rows = rows_of(targets.map);
  std::vector<double> values;
  stream_fields(run, progress, count, [&](std::int64_t first, PetscInt batch) {
    values = prediction.samples(seed, first, batch);
    const Columns samples{values.data(), rows, batch, rows};
    if (lognormal) exponentiate(run.comm(), samples);
    return own_rows(targets.map, samples);
  });
}

}  // namespace whittle
