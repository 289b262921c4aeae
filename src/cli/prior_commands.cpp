#include "algebra/products.hpp"
#include "cli/commands.hpp"
#include "cli/fields.hpp"
#include "cli/point_data.hpp"
#include "petsc/objects.hpp"
#include "whittle/boundary.hpp"
#include "whittle/karhunen_loeve.hpp"

namespace whittle {
namespace {

/// Each facet keeps corners of its own; the output joins them by their names.
MeshData as_mesh(const std::vector<RobinCoefficient::Facet>& facets, const Space& space) {
  MeshData mesh{{space.dimension() - 1, space.space_dimension(), {}, {}}, {}, {}};
  for (const RobinCoefficient::Facet& facet : facets) {
    Corners& corners = mesh.cells.emplace_back(no_corners);
    for (int corner = 0; corner < space.dimension(); ++corner) {
      corners[corner] = count_of(mesh.points);
      mesh.points.push_back(facet.corners[corner]);
      mesh.names.push_back({facet.vertices[corner], 0});
    }
  }
  return mesh;
}

}  // namespace

Action sample_command(Options& options) {
  const std::int64_t count =
      options.integer("count", 1, 1'000'000'000, "how many samples (1)").value_or(1);
  const std::uint64_t seed = options.natural("seed", "which stream of samples (0)").value_or(0);
  const bool lognormal =
      options.flag("lognormal", "write the exponential of each sample").value_or(false);
  PointOptions points(options);
  points.read_predict(options);
  return [=](Run& run, Progress& progress) {
    run.expect_samples(count);
    const std::optional<PointData> targets = read_targets(run, points);
    const Prior& prior = run.prior();
    begin_fields(run, targets, {{}, "sample", static_cast<std::size_t>(count)});
    DenseMatrix fields;
    DenseMatrix at_targets;
    stream_fields(run, progress, count, [&](std::int64_t first, PetscInt batch) -> ConstColumns {
      if (fields.columns() < batch) {
        const Phase phase("sampling");
        fields = DenseMatrix(run.domain().local_size(), batch);
      }
      Columns written = fields.first(batch);
      draw_samples(prior, seed, first, written);
      if (targets) written = (at_targets = applied(targets->map, written)).all();
      if (lognormal) exponentiate(run.comm(), written);
      return written;
    });
    run.report("count", count);
    run.report("seed", seed);
  };
}

Action variance_command(Options& options) {
  const bool as_deviation =
      options.flag("sd", "write its square root, as the field sd").value_or(false);
  return [=](Run& run, Progress& /*progress*/) {
    std::vector<double> values = diagonal_of(run.prior().covariance());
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
    const Handle<Mat> map = values_at(run, *at);
    const PetscInt points = rows_of(map);
    const Prior& prior = run.prior();
    run.begin_fields({{}, "covariance", static_cast<std::size_t>(points)});
    DenseMatrix fields;
    stream_fields(run, progress, points, [&](std::int64_t first, PetscInt count) -> ConstColumns {
      DenseMatrix loads =
          back_projected(map, unit_vectors(points, static_cast<PetscInt>(first), count));
      return fields = applied_as_block(prior.covariance(), loads.all());
    });
    run.report("at", *at);
  };
}

Action beta_command(Options& /*options*/) {
  return [](Run& run, Progress& /*progress*/) {
    const RobinCoefficient found = robin_coefficient(run.space(), run.parameters());
    if (!run.parameters().save.empty() || run.parameters().view) {
      run.prior();
    } else {
      for (const Fact& fact : found.facts) run.report(fact.name, fact.value);
    }
    std::vector<double> values;
    for (const RobinCoefficient::Facet& facet : found.facets) values.push_back(facet.beta);
    run.begin_facet_fields(as_mesh(found.facets, run.space()), {{"beta"}});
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
    wanted.require_feasible(run.comm(), run.domain().local_size());
    const Prior& prior = run.prior();
    progress.show("modes");
    const KarhunenLoeve expansion = [&] {
      const Phase phase("modes");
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
