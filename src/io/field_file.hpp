// Values for a mesh's vertices or facets from a table.
#pragma once

#include <string>
#include <vector>

#include "mesh/facets.hpp"

namespace whittle {

struct FieldSource {
  std::string path;
  std::string column;  ///< If empty, the columns other than node, x, y and z are the components.
  int component = 0;
  int components = 1;
};

/// A value for each owned vertex, or for each of this rank's given cells.
struct MeshValues {
  bool by_cell = false;
  std::vector<double> values;
};

/// Collective. A value for each owned vertex. Rows go by their `node` column if there is one, and
/// otherwise lie in the mesh file's order.
std::vector<double> read_vertex_field(const Mesh& mesh, const FieldSource& source);

/// Collective. A value for each facet, from a table with a row for each facet in the order in which
/// they are written, or else with a row for each vertex.
std::vector<double> read_facet_field(const Mesh& mesh, const std::vector<BoundaryFacet>& facets,
                                     const FieldSource& source);

}  // namespace whittle
