// Reading XDMF with each rank taking its own rows of the HDF5 arrays. This is for regular files.
// For any other, and for any fault, the result is nothing, and the reader on one rank says what is
// wrong.
#pragma once

#include <optional>
#include <string>

#include "mesh/mesh_data.hpp"

namespace whittle {

/// Collective. This rank's piece of a mesh with linear cells of one shape, and no labels to keep.
std::optional<MeshData> read_xdmf_piece(MPI_Comm comm, const std::string& path, bool with_labels);

struct XdmfRun {
  std::vector<Point> points;
  std::vector<double> values;
};

/// Collective. This rank's run of a field at the nodes: the named one, or else the only one.
std::optional<XdmfRun> read_xdmf_run(MPI_Comm comm, const std::string& path,
                                     const std::string& name);

}  // namespace whittle
