// From a mesh in longitude and latitude to one on the globe. This runs on one rank.
#pragma once

#include <string>

#include "mesh/globe.hpp"
#include "whittle/mesh.hpp"

namespace whittle {

/// How a mesh on the globe goes back to degrees.
struct Chart {
  Longitudes given;     ///< The user's.
  Longitudes unbroken;  ///< For maps: these end outside the mesh, unless it goes all round.

  /// Whether a file of cells needs vertices on both ends of the longitudes. A mesh that came with
  /// cells across them keeps its own.
  bool has_seam = false;
};

struct GeographicMesh {
  /// With its points in degrees.
  MeshData in_degrees() const;

  MeshData whole;
  Chart chart;
};

/// The mesh is in degrees, or on any sphere around the origin. Vertices that meet at a pole or
/// after a turn of longitude are merged. `source` names it in messages.
GeographicMesh put_on_globe(MeshData whole, int refinements, const std::string& source);

/// For a mesh that was made on the globe.
GeographicMesh charted(MeshData whole, int refinements, const Longitudes& given);

/// A file, a built-in mesh or "globe:N".
GeographicMesh geographic_mesh_named(const std::string& name, const MeshOptions& options);

bool names_globe(const std::string& name);

}  // namespace whittle
