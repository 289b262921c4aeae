#include "prior/check/sources.hpp"

#include "support/hash.hpp"

namespace whittle {
namespace {

constexpr std::size_t most_sources = 20;
constexpr double tie = 1e-6;

ChosenNode best_of(const std::vector<ChosenNode>& candidates) {
  double top = -Box::far;
  for (const ChosenNode& candidate : candidates) top = std::max(top, candidate.score);
  ChosenNode best;
  for (const ChosenNode& candidate : candidates) {
    const bool is_top = candidate.score == top || candidate.score >= top - tie * std::abs(top);
    if (is_top && (!best.exists() || candidate.key < best.key)) best = candidate;
  }
  return best;
}

bool add_if_new(std::vector<SourceNode>& sources, const ChosenNode& node, const char* reason) {
  const auto is_same = [&](const SourceNode& source) { return source.key == node.key; };
  if (!node.exists() || std::any_of(sources.begin(), sources.end(), is_same)) return false;
  sources.push_back({node, reason});
  return true;
}

}  // namespace

ChosenNode NodeChooser::chosen(PetscInt node, double score) const {
  constexpr NodeGeometry::Place nowhere{{NAN, NAN, NAN}, {}, NAN, NAN};
  return {keys_[node], rank_of(comm_), node, score,
          geometry_ != nullptr ? geometry_->place(node) : nowhere};
}

ChosenNode NodeChooser::highest(const std::function<double(PetscInt node)>& score) const {
  std::vector<double> scores(keys_.size(), NAN);
  double top = -Box::far;
  for (PetscInt node = 0; node < count_of(scores); ++node) {
    if (variances_[node] > 0) scores[node] = score(node);
    if (std::isfinite(scores[node])) top = std::max(top, scores[node]);
  }
  top = reduce(comm_, top, MPI_MAX);
  std::vector<ChosenNode> own;
  for (PetscInt node = 0; node < count_of(scores); ++node) {
    if (!std::isfinite(scores[node]) || scores[node] < top - tie * std::abs(top)) continue;
    if (own.empty() || keys_[node] < own[0].key) own = {chosen(node, top)};
  }
  return best_of(gather_to_all(comm_, own));
}

ChosenNode NodeChooser::deepest() const {
  constexpr std::int64_t wanted = 400;
  const std::int64_t varying =
      std::count_if(variances_.begin(), variances_.end(), [](double value) { return value > 0; });
  const std::uint64_t stride = 1 + reduce(comm_, varying, MPI_SUM) / wanted;
  std::vector<ChosenNode> candidates;
  for (PetscInt node = 0; node < count_of(keys_); ++node) {
    if (variances_[node] > 0 && scramble(keys_[node]) % stride == 0)
      candidates.push_back(chosen(node, 0));
  }
  candidates = gather_to_all(comm_, candidates);
  std::vector<NodeGeometry::Place> places(candidates.size());
  for (std::size_t i = 0; i < places.size(); ++i) places[i] = candidates[i].place;
  const std::vector<double> depths = geometry_->depths(places);
  for (std::size_t i = 0; i < places.size(); ++i) candidates[i].score = depths[i];
  return best_of(candidates);
}

ChosenNode NodeChooser::at_random(std::uint64_t draw) const {
  return highest(
      [&](PetscInt node) { return static_cast<double>(scramble(scramble(draw) + keys_[node])); });
}

std::vector<SourceNode> choose_sources(const NodeChooser& chooser, const NodeGeometry& geometry,
                                       const std::vector<double>& raw_variances) {
  std::vector<SourceNode> sources;
  const auto add_highest = [&](const char* reason, const std::function<double(PetscInt)>& score) {
    return add_if_new(sources, chooser.highest(score), reason);
  };
  add_if_new(sources, chooser.deepest(), "farthest from the boundary");
  // Corners, thin parts and bad cells all show in the variance before normalisation.
  add_highest("greatest raw variance", [&](PetscInt node) { return raw_variances[node]; });
  add_highest("least raw variance", [&](PetscInt node) { return -raw_variances[node]; });
  add_highest("coarsest cells", [&](PetscInt node) { return geometry.place(node).cell_size; });
  if (geometry.obstacle()) {
    add_highest("longest range", [&](PetscInt node) { return geometry.place(node).range; });
    add_highest("shortest range", [&](PetscInt node) { return -geometry.place(node).range; });
  }

  std::vector<double> gaps(geometry.size(), Box::far);
  for (std::size_t measured = 0; sources.size() < most_sources;) {
    for (; measured < sources.size(); ++measured) {
      for (PetscInt node = 0; node < geometry.size(); ++node) {
        gaps[node] =
            std::min(gaps[node], geometry.distance(sources[measured].place, geometry.point(node)));
      }
    }
    const bool boundary_has_turn = sources.size() % 4 != 0;
    if (boundary_has_turn && add_highest("at the boundary", [&](PetscInt node) {
          return geometry.touches_boundary(node) ? gaps[node] : NAN;
        })) {
      continue;
    }
    if (!add_highest("far from the other sources", [&](PetscInt node) { return gaps[node]; }))
      break;
  }
  return sources;
}

std::vector<SourceNode> random_sources(const NodeChooser& chooser) {
  std::vector<SourceNode> sources;
  for (std::uint64_t draw = 0; draw < most_sources; ++draw)
    add_if_new(sources, chooser.at_random(draw), "at random");
  return sources;
}

}  // namespace whittle
