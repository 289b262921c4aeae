#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "prior/check/node_geometry.hpp"

namespace whittle {

/// A node, as every rank knows it.
struct ChosenNode {
  std::int64_t key = -1;
  int rank = -1;
  PetscInt node = 0;  ///< Among that rank's.
  double score = 0;
  NodeGeometry::Place place{};

  bool exists() const { return rank >= 0; }
};

/// The nodes that have a variance, and the choice among them. All is collective.
class NodeChooser {
 public:
  /// The geometry is null for a prior without a mesh. It and the vectors must outlive this.
  NodeChooser(MPI_Comm comm, const NodeGeometry* geometry, const std::vector<std::int64_t>& keys,
              const std::vector<double>& variances)
      : comm_(comm), geometry_(geometry), keys_(keys), variances_(variances) {}

  /// A score that is not finite rules a node out. Near-ties go by the key, and not by rounding.
  ChosenNode highest(const std::function<double(PetscInt node)>& score) const;

  /// The node that is farthest from the boundary, among a few hundred.
  ChosenNode deepest() const;

  /// The same nodes for one `draw` on any partition, and unrelated ones for another.
  ChosenNode at_random(std::uint64_t draw) const;

 private:
  ChosenNode chosen(PetscInt node, double score) const;

  MPI_Comm comm_;
  const NodeGeometry* geometry_;
  const std::vector<std::int64_t>& keys_;
  const std::vector<double>& variances_;
};

struct SourceNode : ChosenNode {
  std::string reason;
};

/// Collective. The deepest node, then the awkward ones, and then others far from all of those.
std::vector<SourceNode> choose_sources(const NodeChooser& chooser, const NodeGeometry& geometry,
                                       const std::vector<double>& raw_variances);

/// Collective. For a prior without a mesh.
std::vector<SourceNode> random_sources(const NodeChooser& chooser);

}  // namespace whittle
