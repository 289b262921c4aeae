#pragma once

#include <optional>
#include <string>

#include "io/outline/rings.hpp"

namespace whittle {

struct OutlineRequest {
  std::string path;
  // These three are for a table.
  std::optional<std::string> coordinates = {};  ///< Their columns, with a comma between them.
  std::optional<std::string> ring = {};         ///< The column that tells the rings apart.
  std::optional<std::string> missing = {};      ///< What marks a missing value.

  bool geographic = false;  ///< Whether the coordinates are meant as degrees.
};

/// Reads GeoJSON, WKT or a table, whichever the file holds, on one rank.
Polygons read_outline(const OutlineRequest& request);

}  // namespace whittle
