#pragma once

#include <petscsf.h>

#include <vector>

#include "petsc/objects.hpp"
#include "petsc/ownership.hpp"
#include "petsc/shell.hpp"

namespace whittle {

/// Where the values at a space's nodes lie in a user's vectors. The user's entries may be in any
/// order and on any rank. A constrained node has no entry, and another field's entry has no node.
/// All that communicates is collective.
class VectorLayout {
 public:
  static constexpr PetscInt none = -1;

  /// The entries are the nodes.
  VectorLayout(MPI_Comm comm, PetscInt local_nodes);

  /// From the global index of the node at each of this rank's entries, or `none`.
  VectorLayout(MPI_Comm comm, PetscInt local_nodes, const std::vector<PetscInt>& nodes);

  bool is_identity() const { return graph_.get() == nullptr; }
  PetscInt local_entries() const { return local_entries_; }

  template <class Record>
  std::vector<Record> to_entries(std::vector<Record> at_nodes, const Record& elsewhere) const {
    if (is_identity()) return at_nodes;
    std::vector<Record> at_entries(local_entries_, elsewhere);
    const RecordType<Record> type;
    check(PetscSFBcastBegin(graph_, type, at_nodes.data(), at_entries.data(), MPI_REPLACE));
    check(PetscSFBcastEnd(graph_, type, at_nodes.data(), at_entries.data(), MPI_REPLACE));
    return at_entries;
  }

  template <class Record>
  std::vector<Record> to_nodes(std::vector<Record> at_entries, const Record& elsewhere) const {
    if (is_identity()) return at_entries;
    std::vector<Record> at_nodes(local_nodes_, elsewhere);
    const RecordType<Record> type;
    check(PetscSFReduceBegin(graph_, type, at_entries.data(), at_nodes.data(), MPI_REPLACE));
    check(PetscSFReduceEnd(graph_, type, at_entries.data(), at_nodes.data(), MPI_REPLACE));
    return at_nodes;
  }

  /// A map that takes values at nodes, or gives them, as one that takes or gives entries. What is
  /// missing on either side counts as zero. The layout must outlive the result.
  LinearMap taking_entries(LinearMap map) const;
  LinearMap giving_entries(LinearMap map) const;

  /// The same for a sparse matrix with a column for each node.
  Handle<Mat> taking_entries(Mat matrix) const;

  /// The same on both sides, with a unit diagonal at the entries that have no node.
  Handle<Mat> inner_product_of_entries(Mat matrix) const;

  /// The places, among this rank's entries, of those at some of the nodes.
  std::vector<PetscInt> entries_at(const std::vector<PetscInt>& rows) const;

  /// The layout of those entries, on those nodes alone.
  VectorLayout restricted_to(const std::vector<PetscInt>& rows) const;

 private:
  std::vector<PetscInt> indices_within(const std::vector<PetscInt>& rows) const;
  Handle<Mat> selection() const;

  MPI_Comm comm_;
  PetscInt local_nodes_;
  PetscInt local_entries_;
  Handle<PetscSF> graph_;  ///< The nodes are its roots.
};

}  // namespace whittle
