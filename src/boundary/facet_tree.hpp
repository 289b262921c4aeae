// A binary tree of boundary facets, of which no rank holds the whole.
#pragma once

#include <cstdint>
#include <vector>

#include "boundary/cluster.hpp"
#include "petsc/communication.hpp"

namespace whittle {

/// Trees are stored depth first, so that a node's descendants follow it.
struct TreeNode {
  Cluster cluster;
  std::int64_t descendants = 0;
  std::int64_t branch = -1;  ///< Its place in the trunk, if it is one of the branches.
  bool is_leaf = false;
  PlacedFacet facet{};  ///< Of a leaf.
};

/// Points that look inside any cluster whose squared distance is at most `reach` squared radii.
struct Interest {
  Box box;
  double reach = 0;

  bool opens(const Cluster& cluster) const;
};

/// Every rank has the trunk, which ends in some branches for each rank, and has its own branches in
/// full. The tree's shape does not depend on the number of ranks.
class FacetTree {
 public:
  /// Collective. From the facets that start on this rank.
  FacetTree(MPI_Comm comm, const std::vector<PlacedFacet>& facets);

  /// Carries records for those facets to the ranks of their branches.
  const AllToAll& exchange() const { return exchange_; }

  /// For each of this rank's branches, its facets' places in that exchange, neighbours together.
  const std::vector<std::vector<std::size_t>>& own_branches() const { return own_branches_; }

  /// The trees of this rank's branches, one after another.
  const std::vector<TreeNode>& own_nodes() const { return own_nodes_; }

  /// Calls `visit(owner)` for each branch whose cluster, and those above it, pass `is_wanted`.
  /// The owners come in ascending order.
  template <class Test, class Visit>
  void visit_owners(const Test& is_wanted, const Visit& visit, std::size_t fork = 0) const {
    const Fork& node = trunk_[fork];
    if (!is_wanted(node.cluster)) return;
    if (node.children == 0) {
      visit(node.owner);
      return;
    }
    visit_owners(is_wanted, visit, node.children);
    visit_owners(is_wanted, visit, node.children + 1);
  }

  /// Collective. The part of the tree that these interests open: Warren and Salmon's (1992)
  /// locally essential tree.
  std::vector<TreeNode> opened_by(const std::vector<Interest>& interests) const;

 private:
  /// Stored level by level.
  struct Fork {
    Census census;
    Cluster cluster;
    std::size_t children = 0;  ///< The first of two; 0 for a branch.
    int owner = 0;
  };

  std::vector<int> grow_trunk(const std::vector<PlacedFacet>& facets);
  void share_branches(std::size_t fork, std::int64_t facets_before);
  std::size_t branch_of(const PlacedFacet& facet) const;
  void graft(std::size_t fork, const std::vector<TreeNode>& arrived, std::size_t& next,
             std::vector<TreeNode>& tree) const;

  MPI_Comm comm_;
  std::vector<Fork> trunk_;
  std::vector<std::size_t> own_forks_;
  AllToAll exchange_;
  std::vector<std::vector<std::size_t>> own_branches_;
  std::vector<TreeNode> own_nodes_;
};

}  // namespace whittle
