#include "prior/check/check.hpp"

#include "prior/check/advice.hpp"
#include "prior/check/profile.hpp"
#include "prior/check/sources.hpp"
#include "whittle/timing.hpp"

namespace whittle {
namespace {

/// The sources' covariances with this rank's nodes.
class Covariances {
 public:
  /// Collective. An estimated variance gives way to the true one at the sources.
  Covariances(MaternField& field, const std::vector<SourceNode>& sources,
              std::vector<double> variances)
      : variances_(std::move(variances)),
        columns_(count_of(variances_), count_of(sources)),
        at_sources_(sources.size(), 0.0) {
    MPI_Comm comm = field.unscaled().comm();
    DenseMatrix loads(columns_.rows(), columns_.columns());
    for (PetscInt i = 0; i < loads.columns(); ++i) {
      if (sources[i].rank == rank_of(comm)) loads(sources[i].node, i) = 1;
    }
    field.scaled().apply_covariance(loads.all(), columns_.all());
    for (PetscInt i = 0; i < loads.columns(); ++i) {
      if (sources[i].rank == rank_of(comm))
        at_sources_[i] = variances_[sources[i].node] = columns_(sources[i].node, i);
    }
    reduce_each(comm, at_sources_, MPI_SUM);
  }

  double variance(PetscInt node) const { return variances_[node]; }
  double correlation(PetscInt source, PetscInt node) const {
    return columns_(node, source) / std::sqrt(at_sources_[source]) / std::sqrt(variances_[node]);
  }

 private:
  std::vector<double> variances_;
  DenseMatrix columns_;
  std::vector<double> at_sources_;
};

void compare_variance(const NodeChooser& chooser, const Covariances& covariances,
                      const std::function<double(PetscInt)>& wanted, PriorCheck& found) {
  const ChosenNode worst = chooser.highest(
      [&](PetscInt node) { return std::abs(covariances.variance(node) / wanted(node) - 1); });
  found.variance_error = worst.score;
  found.worst_variance_at = worst.place.point;
}

PriorCheck check_without_mesh(MaternField& field) {
  const std::vector<double> variances = field.variance();
  const NodeChooser chooser(field.unscaled().comm(), nullptr, field.unscaled().readout().keys,
                            variances);
  PriorCheck found;
  if (field.is_normalised()) {
    const Covariances covariances(field, random_sources(chooser), variances);
    compare_variance(
        chooser, covariances, [&](PetscInt node) { return variances[node]; }, found);
  }
  found.advice = advice_without_mesh(found);
  return found;
}

/// The variance over sigma^2 that the prior would have without normalisation; NaN where it is
/// fixed.
std::vector<double> raw_variances(const MeshPrior& prior, const MaternField& field,
                                  std::vector<double> variances) {
  for (std::size_t node = 0; node < variances.size(); ++node) {
    const double undone = prior.free_scale[node] / field.scale()[node] / prior.sigma[node];
    variances[node] = variances[node] > 0 ? variances[node] * undone * undone : NAN;
  }
  return variances;
}

void count_cells(MPI_Comm comm, const NodeGeometry& geometry, PriorCheck& found) {
  const double nodes = reduce(comm, geometry.size(), MPI_SUM);
  for (std::size_t direction = 0; direction < geometry.directions().size(); ++direction) {
    const std::vector<double>& sizes = geometry.cell_sizes(direction);
    const double sum = reduce(comm, std::accumulate(sizes.begin(), sizes.end(), 0.0), MPI_SUM);
    found.cells_to_a_range.push_back(nodes / sum);
    found.fewest_cells_to_a_range.push_back(1 / finite_range(comm, as_column(sizes)).second);
  }
}

}  // namespace

PriorCheck check_prior(const Prior::State& prior) {
  MaternField& field = prior.matrices.field();
  if (!prior.on_mesh) return check_without_mesh(field);
  const std::vector<double> variances = field.variance();
  const Phase phase("check");
  const MeshPrior& on_mesh = *prior.on_mesh;
  MPI_Comm comm = on_mesh.mesh().comm();
  const NodeGeometry geometry(on_mesh);
  const NodeChooser chooser(comm, &geometry, field.unscaled().readout().keys, variances);
  const std::vector<double> raw = raw_variances(on_mesh, field, variances);
  const std::vector<SourceNode> sources = choose_sources(chooser, geometry, raw);
  if (sources.empty()) throw InputError("there is nothing to check, since every unknown is fixed");
  const Covariances covariances(field, sources, variances);

  PriorCheck found;
  compare_variance(
      chooser, covariances, [&](PetscInt node) { return std::pow(on_mesh.sigma[node], 2); }, found);
  const auto [least, most] = finite_range(comm, as_column(raw));
  found.raw_variance = {least, most};
  count_cells(comm, geometry, found);

  const MaternProfile matern(on_mesh.matern.nu, on_mesh.matern.range_factor());
  found.matern = matern.curve();
  std::vector<NodeGeometry::Place> worst_pair;
  for (PetscInt i = 0; i < count_of(sources); ++i) {
    const NodeGeometry::Place& place = sources[i].place;
    MeasuredProfile profile(matern);
    const ChosenNode target = chooser.highest([&](PetscInt node) {
      return profile.add(geometry.distance(place, geometry.point(node)),
                         covariances.correlation(i, node));
    });
    PriorCheck::Source& source = found.sources.emplace_back(
        PriorCheck::Source{place.point, sources[i].reason, {}, {NAN, NAN, NAN}, {}, {}, {}});
    profile.describe(comm, source);
    if (geometry.obstacle()) continue;
    source.correlation_error = target.score;
    source.worst_target = target.place.point;
    // Sources that are alike by symmetry keep their order.
    if (target.score <= (1 + 1e-6) * found.correlation_error.value_or(-1)) continue;
    found.correlation_error = target.score;
    found.worst_source = i;
    worst_pair = {place, target.place};
  }
  if (const std::optional<double> ratio = found.sources[0].range_ratio)
    found.range_achieved = *ratio * sources[0].place.range;
  found.advice = advice_on(prior, found, geometry, worst_pair);
  return found;
}

}  // namespace whittle
