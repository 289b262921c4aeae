#pragma once

#include <petscmat.h>

#include <string>
#include <vector>

#include "mesh/mesh.hpp"

namespace whittle {

/// The pairs of nodes that share one of this rank's cells. Summing into these and handing PETSc
/// whole rows is several times faster than handing it each cell.
class Pattern {
 public:
  /// Lists of nodes of one length, one after another, padded with `no_vertex`.
  struct CellNodes {
    const PetscInt* nodes;
    std::size_t cells;
    std::size_t length;
  };

  /// Collective. The nodes are the vertices of a mesh, which must outlive the pattern.
  Pattern(const Mesh& mesh, const CellNodes& cells);

  std::size_t size() const { return columns_.size(); }

  std::size_t place(PetscInt row, PetscInt column) const {
    std::size_t at = starts_[row];
    while (columns_[at] != column) ++at;
    return at;
  }

  /// Collective. The sum over the ranks of a value for each place, as a symmetric matrix. The
  /// options mat_type and vec_type apply under the prefix, if there is one.
  Handle<Mat> make_matrix(const std::vector<double>& values, const std::string& prefix) const;

 private:
  void count_for_preallocation();

  const Mesh& mesh_;
  std::vector<std::size_t> starts_;
  std::vector<PetscInt> columns_;
  std::vector<PetscInt> owned_columns_;
  std::vector<PetscInt> other_columns_;
};

}  // namespace whittle
