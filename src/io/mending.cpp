#include "io/mending.hpp"

#include "mesh/merging.hpp"
#include "mesh/pinch_outs.hpp"
#include "petsc/communication.hpp"

namespace whittle {

bool shares_no_vertex(MPI_Comm comm, const MeshData& piece) {
  std::int64_t corners = 0;
  std::int64_t vertices = 0;
  for (std::size_t cell = 0; cell < piece.given_count(); ++cell) {
    const Polytope given = piece.given(cell);
    for (auto corner = given.begin(); corner != given.end() && *corner != no_vertex; ++corner)
      corners += std::find(given.begin(), corner, *corner) == corner ? 1 : 0;
  }
  for (const VertexName& name : piece.names) vertices = std::max(vertices, name.order + 1);
  return reduce(comm, corners, MPI_SUM) == reduce(comm, vertices, MPI_MAX);
}

void merge_vertices(MeshData& whole, const std::string& reason) {
  const std::size_t merged = merge_coincident_vertices(whole);
  if (merged == 0) return;
  notify(PETSC_COMM_SELF, reason + ", so points at one place are merged: " +
                              std::to_string(whole.points.size() + merged) + " points become " +
                              std::to_string(whole.points.size()) + " vertices");
}

void mend_pinch_outs(MeshData& whole, const std::string& source) {
  const auto [reshaped, dropped] = reshape_collapsed_cells(whole);
  if (reshaped + dropped == 0) return;
  notify(PETSC_COMM_SELF,
         source + " pinches out: the ends of collapsed edges are merged in " +
             std::to_string(reshaped + dropped) + " cells" +
             (dropped > 0 ? ", of which " + std::to_string(dropped) + " are flat, and are dropped"
                          : ""));
}

}  // namespace whittle
