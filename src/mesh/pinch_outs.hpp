// Where a layer thins to nothing, edges of its cells collapse. Files give the two ends of such an
// edge as one node or as two at one place.
#pragma once

#include "mesh/mesh_data.hpp"

namespace whittle {

struct PinchOuts {
  std::size_t reshaped = 0;
  std::size_t dropped = 0;  ///< Those with nothing left of them.
};

/// In a whole mesh, makes each cell with collapsed edges what it is: a hexahedron may become a
/// prism, say. Where no such shape exists, as with seven corners, the cell keeps its own, and the
/// ends of each collapsed edge become a periodic pair. A cell that is folded is an InputError.
PinchOuts reshape_collapsed_cells(MeshData& mesh);

}  // namespace whittle
