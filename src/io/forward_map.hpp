#pragma once

#include <petscmat.h>

#include "io/data_file.hpp"
#include "mesh/mesh.hpp"

namespace whittle {

/// Collective. The file has a column for each vertex in the mesh file's order, and a row for each
/// row of the data. The result has the rows of the complete measurements.
Handle<Mat> read_forward(const Mesh& mesh, const std::string& path, const Measurements& data);

}  // namespace whittle
