#include "algebra/products.hpp"
#include "cli/commands.hpp"
#include "cli/fields.hpp"
#include "infer/truncation.hpp"
#include "petsc/objects.hpp"
#include "space/interpolation.hpp"

namespace whittle {
namespace {

void exponentiate(MPI_Comm comm, Columns fields) {
  const double largest = finite_range(comm, fields).second;
  if (std::isinf(std::exp(largest)))
    throw InputError("-lognormal overflows, since a sample reaches " + to_text(largest) +
                     "; lower sigma");
  for (PetscInt column = 0; column < fields.count; ++column) {
    std::transform(fields[column], fields[column] + fields.rows, fields[column],
                   [](double value) { return std::exp(value); });
  }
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

}  // namespace

Action sample_command(Options& options) {
  const std::int64_t count =
      options.integer("count", 1, 1'000'000'000, "how many samples (1)").value_or(1);
  const std::uint64_t seed = options.natural("seed", "which stream of samples (0)").value_or(0);
  const bool lognormal =
      options.flag("lognormal", "write the exponential of each sample").value_or(false);
  return [=](Run& run, Progress& progress) {
    run.expect_samples(count);
    run.prior();
    run.begin_fields({{}, "sample", static_cast<std::size_t>(count)});
    DenseMatrix fields;
    stream_fields(run, progress, count, [&](std::int64_t first, PetscInt batch) -> ConstColumns {
      if (fields.columns() < batch) {
        const Phase phase(run.timings(), "sampling");
        fields = DenseMatrix(run.mesh().owned_count(), batch);
      }
      run.model().draw(seed, first, fields.first(batch));
      if (lognormal) exponentiate(run.comm(), fields.first(batch));
      return fields.first(batch);
    });
    run.report("count", count);
    run.report("seed", seed);
  };
}

Action variance_command(Options& options) {
  const bool as_deviation =
      options.flag("sd", "write its square root, as the field sd").value_or(false);
  return [=](Run& run, Progress& /*progress*/) {
    run.prior();
    std::vector<double> values = run.model().variance();
    if (as_deviation) values = deviations_of(values);
    run.begin_fields({{as_deviation ? "sd" : "variance"}});
    run.add_fields(as_column(values));
  };
}

Action covariance_command(Options& options) {
  const auto at = options.reals("at", "x,y[,z][,x,y...]", "the points that the covariance is with");
  return [=](Run& run, Progress& progress) {
    if (!at) throw InputError("covariance needs a point: -at x,y");
    run.expect_samples(count_of(*at));
    const Mesh& mesh = run.mesh();
    const std::vector<Location> locations =
        locate_inside(mesh, points_from(*at, mesh.space_dimension));
    const Handle<Mat> map = interpolation_matrix(mesh, locations);
    const Prior& prior = run.prior();
    run.begin_fields({{}, "covariance", locations.size()});
    DenseMatrix fields;
    stream_fields(
        run, progress, count_of(locations),
        [&](std::int64_t first, PetscInt count) -> ConstColumns {
          return fields = applied(
                     prior.covariance(),
                     back_projected(map, unit_vectors(count_of(locations),
                                                      static_cast<PetscInt>(first), count)));
        });
    run.report("at", *at);
  };
}

Action beta_command(Options& /*options*/) {
  return [](Run& run, Progress& /*progress*/) {
    const std::vector<double>& values = run.model().boundary().beta;
    if (!run.parameters().save.empty() || run.parameters().view) run.prior();
    run.begin_facet_fields({{"beta"}});
    run.add_fields(as_column(values));
  };
}

Action kl_command(Options& options) {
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
    run.expect_samples(200 + std::int64_t{8} * wanted.modes.value_or(50));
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

}  // namespace whittle
