#include "space/interpolation.hpp"

#include "petsc/objects.hpp"

namespace whittle {

Handle<Mat> interpolation_matrix(const Mesh& mesh, const std::vector<Location>& locations,
                                 PetscInt local_rows) {
  const int rank = rank_of(mesh.comm());
  MatrixEntries entries;
  for (PetscInt row = 0; row < count_of(locations); ++row) {
    const auto& [holder, cell, weights] = locations[row];
    for (int i = 0; i < mesh.corners_per_cell() && holder == rank; ++i) {
      entries.add(row, mesh.global_indices()[mesh.cells[cell][i]], weights[i]);
    }
  }
  return make_sparse(mesh.comm(), count_of(locations), mesh.owned_count(), std::move(entries),
                     local_rows);
}

}  // namespace whittle
