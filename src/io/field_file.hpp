// Values for a mesh's vertices, cells or facets from a table.
#pragma once

#include <string>
#include <vector>

#include "mesh/facets.hpp"

namespace whittle {

struct FieldSource {
  std::string path;
  std::string column;  ///< If empty, the columns other than keys and x, y, z are the components.
  int component = 0;
  int components = 1;
};

/// A value for each owned vertex, or for each of this rank's given cells.
struct MeshValues {
  bool by_cell = false;
  std::vector<double> values;
};

/// Collective. The kind of array, a `node` column, a first column `cell`, the coordinates or else
/// the number of rows tells vertices from cells. Rows are matched as io/row_matching.hpp says.
MeshValues read_mesh_field(const Mesh& mesh, const FieldSource& source);

/// Collective. A value for each facet, from a table with a row for each facet in the order in which
/// they are written, or else with a row for each vertex.
std::vector<double> read_facet_field(const Mesh& mesh, const std::vector<BoundaryFacet>& facets,
                                     const FieldSource& source);

}  // namespace whittle
