// -mesh auto, and -mesh auto:SIZE.
#pragma once

#include <optional>
#include <string>

#include "io/geographic_mesh.hpp"
#include "mesh/mesh_around.hpp"
#include "whittle/parameters.hpp"

namespace whittle {

bool names_auto_mesh(const std::string& name);

struct AutoMesh {
  MeshAround made;
  Chart chart;  ///< If it is on the globe.
};

/// On one rank. If it is `geographic`, the survey is in degrees.
AutoMesh make_auto_mesh(const std::string& name, Survey survey, const PriorParameters& parameters,
                        bool geographic, int refinements);

}  // namespace whittle
