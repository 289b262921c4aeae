// Text for Gmsh to read.
#pragma once

#include <sstream>
#include <string>

#include "mesh/mesh_data.hpp"

namespace whittle {

/// Writes every digit of a number, whatever the locale.
std::ostringstream exact_stream();

void write_point(std::ostream& script, std::size_t tag, const Point& point);

/// In format 2.2, with the nodes tagged from 1. Cells in no group make entity 1.
std::string gmsh_file(const MeshData& mesh);

}  // namespace whittle
