#include "boundary/facet_tree.hpp"

#include <map>
#include <utility>

namespace whittle {
namespace {

using Members = std::vector<std::size_t>::iterator;

void grow(const std::vector<PlacedFacet>& facets, Members first, Members last,
          std::vector<TreeNode>& tree) {
  Census census;
  std::for_each(first, last, [&](std::size_t i) { census.add(facets[i]); });
  TreeNode node{Cluster(census), 2 * (census.count - 1), -1, census.count == 1, facets[*first]};
  std::for_each(first, last, [&](std::size_t i) { node.cluster.add(facets[i]); });
  node.cluster.allow_for_bending();
  tree.push_back(node);
  if (node.is_leaf) return;
  const auto is_lower = [&](std::size_t i) { return census.in_lower_half(facets[i]); };
  const auto middle = census.can_be_halved() ? std::partition(first, last, is_lower) : first + 1;
  grow(facets, first, middle, tree);
  grow(facets, middle, last, tree);
}

bool any_opens(const std::vector<Interest>& interests, const Cluster& cluster) {
  return std::any_of(interests.begin(), interests.end(),
                     [&](const Interest& interest) { return interest.opens(cluster); });
}

/// Appends a node, and those of its descendants that the interests see.
void prune(const TreeNode* node, const std::vector<Interest>& interests,
           std::vector<TreeNode>& pruned) {
  const std::size_t place = pruned.size();
  pruned.push_back(*node);
  if (!node->is_leaf && any_opens(interests, node->cluster)) {
    prune(node + 1, interests, pruned);
    prune(node + 2 + node[1].descendants, interests, pruned);
  }
  pruned[place].descendants = static_cast<std::int64_t>(pruned.size() - place - 1);
}

}  // namespace

bool Interest::opens(const Cluster& cluster) const {
  constexpr double safety = 1 + 1e-6;
  Point gap{};
  for (int axis = 0; axis < 3; ++axis) {
    gap[axis] = std::max(
        {box.low[axis] - cluster.centre[axis], cluster.centre[axis] - box.high[axis], 0.0});
  }
  return dot(gap, gap) <= safety * reach * cluster.radius * cluster.radius;
}

FacetTree::FacetTree(MPI_Comm comm, const std::vector<PlacedFacet>& facets)
    : comm_(comm), exchange_(comm, grow_trunk(facets)) {
  const std::vector<PlacedFacet> own = exchange_.send(facets);
  std::map<std::size_t, std::vector<std::size_t>> members;
  for (std::size_t i = 0; i < own.size(); ++i) members[branch_of(own[i])].push_back(i);
  own_nodes_.reserve(2 * own.size());
  for (const std::size_t fork : own_forks_) {
    std::vector<std::size_t>& branch = own_branches_.emplace_back(std::move(members[fork]));
    const std::size_t root = own_nodes_.size();
    grow(own, branch.begin(), branch.end(), own_nodes_);
    own_nodes_[root].cluster = trunk_[fork].cluster;  // To the last bit, as other ranks have it.
    own_nodes_[root].branch = static_cast<std::int64_t>(fork);
  }
}

// A level at a time, so that each takes two reductions. Gives each facet's rank.
std::vector<int> FacetTree::grow_trunk(const std::vector<PlacedFacet>& facets) {
  constexpr int branches_per_rank = 8;
  const std::int64_t total = reduce(comm_, static_cast<std::int64_t>(facets.size()), MPI_SUM);
  if (total == 0) return {};
  const std::int64_t largest_branch = 1 + total / branches_per_rank / size_of(comm_);
  std::vector<std::size_t> fork_of(facets.size(), 0);
  trunk_.resize(1);
  for (std::size_t first = 0, last = 1; first < last; first = std::exchange(last, trunk_.size())) {
    const auto for_unplaced = [&](const auto& visit) {
      for (std::size_t i = 0; i < facets.size(); ++i) {
        if (fork_of[i] >= first) visit(facets[i], fork_of[i]);
      }
    };
    std::vector<Census> censuses(last - first);
    for_unplaced([&](const PlacedFacet& facet, auto fork) { censuses[fork - first].add(facet); });
    merge_each(comm_, censuses);
    std::vector<Cluster> clusters(censuses.begin(), censuses.end());
    for_unplaced([&](const PlacedFacet& facet, auto fork) { clusters[fork - first].add(facet); });
    merge_each(comm_, clusters);

    for (std::size_t i = 0; i < censuses.size(); ++i) {
      clusters[i].allow_for_bending();
      const bool forks = censuses[i].count > largest_branch && censuses[i].can_be_halved();
      trunk_[first + i] = {censuses[i], clusters[i], forks ? trunk_.size() : 0};
      if (forks) trunk_.resize(trunk_.size() + 2);
    }
    for_unplaced([&](const PlacedFacet& facet, std::size_t& fork) {
      const Fork& parent = trunk_[fork];
      if (parent.children != 0)
        fork = parent.children + (parent.census.in_lower_half(facet) ? 0 : 1);
    });
  }
  share_branches(0, 0);
  std::vector<int> owners(facets.size());
  for (std::size_t i = 0; i < facets.size(); ++i) owners[i] = trunk_[fork_of[i]].owner;
  return owners;
}

// In depth-first order, so that what the ranks send arrives in that order too.
void FacetTree::share_branches(std::size_t fork, std::int64_t facets_before) {
  Fork& node = trunk_[fork];
  if (node.children != 0) {
    share_branches(node.children, facets_before);
    share_branches(node.children + 1, facets_before + trunk_[node.children].census.count);
    return;
  }
  const std::int64_t middle = facets_before + node.census.count / 2;
  node.owner = static_cast<int>(middle * size_of(comm_) / trunk_[0].census.count);
  if (node.owner == rank_of(comm_)) own_forks_.push_back(fork);
}

std::size_t FacetTree::branch_of(const PlacedFacet& facet) const {
  std::size_t fork = 0;
  while (trunk_[fork].children != 0)
    fork = trunk_[fork].children + (trunk_[fork].census.in_lower_half(facet) ? 0 : 1);
  return fork;
}

std::vector<TreeNode> FacetTree::opened_by(const std::vector<Interest>& interests) const {
  const std::vector<int> counts =
      gather_to_all(comm_, std::vector{message_count(interests.size())});
  const std::vector<Interest> everyones = gather_to_all(comm_, interests);
  std::vector<TreeNode> nodes;
  std::vector<int> destinations;
  auto next = everyones.begin();
  for (int rank = 0; rank < size_of(comm_); next += counts[rank++]) {
    const std::vector<Interest> theirs(next, next + counts[rank]);
    for (std::size_t root = 0; root < own_nodes_.size(); root += 1 + own_nodes_[root].descendants) {
      if (any_opens(theirs, own_nodes_[root].cluster)) prune(&own_nodes_[root], theirs, nodes);
    }
    destinations.resize(nodes.size(), rank);
  }
  nodes = AllToAll(comm_, destinations).send(nodes);

  std::vector<TreeNode> tree;
  tree.reserve(trunk_.size() + nodes.size());
  std::size_t used = 0;
  if (!trunk_.empty()) graft(0, nodes, used, tree);
  return tree;
}

void FacetTree::graft(std::size_t fork, const std::vector<TreeNode>& arrived, std::size_t& next,
                      std::vector<TreeNode>& tree) const {
  if (next < arrived.size() && arrived[next].branch == static_cast<std::int64_t>(fork)) {
    const TreeNode* root = &arrived[next];
    tree.insert(tree.end(), root, root + 1 + root->descendants);
    next += 1 + root->descendants;
    return;
  }
  const std::size_t place = tree.size();
  tree.push_back({trunk_[fork].cluster});
  if (trunk_[fork].children == 0) return;
  graft(trunk_[fork].children, arrived, next, tree);
  graft(trunk_[fork].children + 1, arrived, next, tree);
  tree[place].descendants = static_cast<std::int64_t>(tree.size() - place - 1);
}

}  // namespace whittle
