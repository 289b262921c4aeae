#pragma once

#include <petscdm.h>
#include <petscsf.h>

#include <cstdint>
#include <vector>

#include "mesh/mesh_data.hpp"
#include "petsc/communication.hpp"
#include "whittle/handle.hpp"

namespace whittle {

/// This rank's part of a mesh as plain arrays, with the numbering of its unknowns.
///
/// Each cell is on exactly one rank. The vertices that this rank owns come first, in the order of
/// its entries in the DM's global vectors; copies of other ranks' vertices, and periodic images,
/// follow.
class Mesh : public MeshData {
 public:
  /// Collective. A DM without a layout is given one unknown per vertex. If it has any other layout
  /// (see has_vertex_layout()), the numbering here is that of a DMClone() of it.
  explicit Mesh(DM dm);

  /// Collective. `unknowns` has each vertex's global index i, or -(i + 1) for a copy. Blank
  /// names are filled in by position.
  Mesh(MPI_Comm comm, MeshData piece, const std::vector<PetscInt>& unknowns);

  MPI_Comm comm() const { return comm_; }
  PetscInt owned_count() const { return owned_count_; }
  PetscInt total_vertices() const { return ownership_.back(); }
  std::int64_t total_cells() const { return total_cells_; }

  /// The bounding box of the whole mesh.
  const Box& box() const { return box_; }

  /// Each vertex's index in a global vector.
  const std::vector<PetscInt>& global_indices() const { return global_indices_; }
  int owner_of(PetscInt global_index) const;
  PetscInt first_index_of(int rank) const { return ownership_[rank]; }

  /// Where each vertex of the DM or the piece is here.
  const std::vector<PetscInt>& places() const { return places_; }

  /// Collective. From a value for each owned vertex, one for every vertex.
  template <class Record>
  std::vector<Record> with_copies(std::vector<Record> values) const {
    const std::vector<Record> owned = values;
    values.resize(points.size());
    const RecordType<Record> type;
    Record* copies = values.data() + owned_count_;
    check(PetscSFBcastBegin(copies_, type, owned.data(), copies, MPI_REPLACE));
    check(PetscSFBcastEnd(copies_, type, owned.data(), copies, MPI_REPLACE));
    return values;
  }

  /// Collective. From a value for every vertex, each owned vertex's combined with its copies'.
  std::vector<double> combined(std::vector<double> values, MPI_Op operation) const;

 private:
  void set_up(const std::vector<PetscInt>& unknowns);
  void number_vertices(const std::vector<PetscInt>& unknowns);
  void measure();
  void name_vertices();

  MPI_Comm comm_;
  PetscInt owned_count_ = 0;
  std::int64_t total_cells_ = 0;
  Box box_;
  std::vector<PetscInt> ownership_;
  std::vector<PetscInt> global_indices_;
  std::vector<PetscInt> places_;
  Handle<PetscSF> copies_;
};

}  // namespace whittle
