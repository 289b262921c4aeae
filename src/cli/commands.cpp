#include "cli/commands.hpp"

#include "fem/interpolation.hpp"
#include "infer/truncation.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

/// Makes and writes fields a batch at a time, so that memory does not grow with their number.
void stream_fields(Run& run, Progress& progress, const FieldNames& names,
                   const std::function<void(std::int64_t first, Columns fields)>& make) {
  const auto total = static_cast<std::int64_t>(names.numbered);
  run.prior();
  const std::int64_t batch = std::min<std::int64_t>(total, run.model().field().batch_size());
  DenseMatrix store(run.mesh().owned_count(), static_cast<PetscInt>(batch));
  run.begin_fields(names);
  for (std::int64_t first = 0; first < total; first += batch) {
    progress.show(names.stem, static_cast<double>(first) / static_cast<double>(total));
    const Columns fields = store.first(static_cast<PetscInt>(std::min(batch, total - first)));
    make(first, fields);
    run.add_fields(fields);
  }
}

void expect_samples(Run& run, std::int64_t count) {
  run.parameters().expected_samples = std::max(run.parameters().expected_samples, count);
}

Action sample(Options& options) {
  const std::int64_t count =
      options.integer("count", 1, 1'000'000'000, "how many samples (1)").value_or(1);
  const std::uint64_t seed = options.natural("seed", "which stream of samples (0)").value_or(0);
  return [=](Run& run, Progress& progress) {
    expect_samples(run, count);
    stream_fields(
        run, progress, {{}, "sample", static_cast<std::size_t>(count)},
        [&](std::int64_t first, Columns fields) { run.model().draw(seed, first, fields); });
    run.report("count", count);
    run.report("seed", seed);
  };
}

Action variance(Options& options) {
  const bool as_deviation =
      options.flag("sd", "write its square root, as the field sd").value_or(false);
  return [=](Run& run, Progress& /*progress*/) {
    run.prior();
    std::vector<double> values = run.model().variance();
    for (double& value : values) value = as_deviation ? std::sqrt(std::max(value, 0.0)) : value;
    run.begin_fields({{as_deviation ? "sd" : "variance"}});
    run.add_fields(as_column(values));
  };
}

std::vector<Point> points_from(const std::vector<double>& coordinates, int dimension) {
  if (coordinates.size() % dimension != 0) {
    throw InputError("-at needs " + std::to_string(dimension) +
                     " coordinates for each point on this mesh, and has " +
                     std::to_string(coordinates.size()) + " in all");
  }
  std::vector<Point> points(coordinates.size() / dimension, Point{});
  for (std::size_t i = 0; i < coordinates.size(); ++i)
    points[i / dimension][i % dimension] = coordinates[i];
  return points;
}

Action covariance(Options& options) {
  const auto at = options.reals("at", "x,y[,z][,x,y...]", "the points that the covariance is with");
  return [=](Run& run, Progress& progress) {
    if (!at) throw InputError("covariance needs a point: -at x,y");
    expect_samples(run, count_of(*at));
    const Mesh& mesh = run.mesh();
    const std::vector<Location> locations =
        locate_inside(mesh, points_from(*at, mesh.space_dimension));
    stream_fields(run, progress, {{}, "covariance", locations.size()},
                  [&](std::int64_t first, Columns fields) {
                    const auto begin = locations.begin() + first;
                    const Handle<Mat> loads =
                        dense_transpose(interpolation_matrix(mesh, {begin, begin + fields.count}));
                    run.model().apply_covariance(ReadAccess(loads), fields);
                  });
    run.report("at", *at);
  };
}

Action beta(Options& /*options*/) {
  return [](Run& run, Progress& /*progress*/) {
    const std::vector<double>& values = run.model().boundary().beta;
    if (!run.parameters().save.empty() || run.parameters().view) run.prior();
    run.begin_facet_fields({{"beta"}});
    run.add_fields(as_column(values));
  };
}

Action kl(Options& options) {
  using Method = KarhunenLoeveOptions::Method;
  const Names<Method> methods{{"eps", Method::eigensolver}, {"randomized", Method::randomized}};
  KarhunenLoeveOptions wanted;
  wanted.modes = options.integer("modes", -PETSC_MAX_INT, PETSC_MAX_INT, "how many modes");
  wanted.fraction = options.real("fraction", "or the fraction of the variance that they must hold");
  wanted.method =
      options
          .choice("method", methods, "SLEPc, which reads -eps_*, or two passes over a block (eps)")
          .value_or(wanted.method);
  wanted.oversampling = static_cast<PetscInt>(
      options.integer("oversampling", 0, 100'000, "further vectors for the randomized method (20)")
          .value_or(wanted.oversampling));
  return [=](Run& run, Progress& progress) {
    if (wanted.modes.has_value() == wanted.fraction.has_value())
      throw InputError("kl needs either -modes K or -fraction F");
    expect_samples(run, 200 + std::int64_t{8} * wanted.modes.value_or(50));
    require_valid(wanted, run.mesh().total_vertices());
    const Prior& prior = run.prior();
    progress.show("modes");
    const KarhunenLoeve expansion = [&] {
      const Phase phase(run.timings(), "modes");
      return KarhunenLoeve(prior, wanted);
    }();
    run.begin_fields({{}, "mode", expansion.eigenvalues().size()});
    run.add_fields(ReadAccess(expansion.modes()));
    run.report("modes", std::int64_t{count_of(expansion.eigenvalues())});
    run.report("eigenvalues", expansion.eigenvalues());
    run.report("captured_variance", expansion.captured_variance());
  };
}

}  // namespace

const std::vector<Command>& commands() {
  static const std::vector<Command> all{
      {"sample", "draw fields from the prior", &sample},
      {"variance", "the variance at each vertex", &variance},
      {"covariance", "the covariance of each vertex with some points", &covariance},
      {"beta", "the Robin coefficient on each boundary facet", &beta},
      {"kl", "the leading Karhunen-Loeve modes", &kl}};
  return all;
}

}  // namespace whittle
