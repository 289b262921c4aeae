// What is done to a mesh as it is read, so that its cells are joined and none is flat. Each change
// is reported on standard error.
#pragma once

#include <string>

#include "mesh/mesh_data.hpp"

namespace whittle {

/// Collective. Whether each cell has its own vertices, as in the output of a discontinuous method.
bool shares_no_vertex(MPI_Comm comm, const MeshData& piece);

/// Merges the vertices at one place in a whole mesh. mend_pinch_outs() must follow.
void merge_vertices(MeshData& whole, const std::string& reason);

void mend_pinch_outs(MeshData& whole, const std::string& source);

}  // namespace whittle
