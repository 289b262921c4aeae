#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "mesh/facets.hpp"

namespace whittle {

/// Carries records to the first rank and back, where they lie in an order that does not depend on
/// the number of ranks.
class FileOrder {
 public:
  /// Collective. For one record per owned vertex, in the mesh file's order.
  explicit FileOrder(const Mesh& mesh);

  /// Collective. For one record per facet, in the order of their vertices.
  FileOrder(const Mesh& mesh, const std::vector<BoundaryFacet>& facets);

  /// Collective. For one record per key, in their order.
  FileOrder(MPI_Comm comm, const std::vector<std::int64_t>& keys);

  /// The number of records on the first rank; 0 elsewhere.
  std::size_t size() const { return sequence_.size(); }

  /// Collective.
  template <class Record>
  std::vector<Record> gather(const std::vector<Record>& mine) const {
    const std::vector<Record> arrived = exchange_.send(mine);
    std::vector<Record> ordered(arrived.size());
    for (std::size_t i = 0; i < ordered.size(); ++i) ordered[i] = arrived[sequence_[i]];
    return ordered;
  }

  /// Collective.
  template <class Record>
  std::vector<Record> scatter(const std::vector<Record>& ordered) const {
    std::vector<Record> answers(sequence_.size());
    for (std::size_t i = 0; i < answers.size(); ++i) answers[sequence_[i]] = ordered[i];
    return exchange_.reply(answers);
  }

 private:
  AllToAll exchange_;
  std::vector<PetscInt> sequence_;
};

/// The corners as their vertices' `order`, sorted: the same on any number of ranks.
Corners name_of(const Mesh& mesh, Corners corners);

}  // namespace whittle
