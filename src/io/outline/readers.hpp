// The readers of outlines.
#pragma once

#include <string_view>

#include "io/outline/outline_file.hpp"

namespace whittle {

/// How deep GeoJSON's and WKT's brackets may nest.
inline constexpr int most_outline_nesting = 64;

/// What GeoJSON and WKT can hold, but for points.
struct Shapes {
  Polygons polygons;
  std::vector<Ring> lines;
};

Shapes parse_geojson(const std::string& path, std::string_view text);

/// Every geometry in the text, wherever it stands: one after another, or in a table's column.
Shapes parse_wkt(const std::string& path, std::string_view text);
bool has_wkt(std::string_view text);

Polygon parse_ring_table(const OutlineRequest& request, std::string_view text);

/// For a table that is not text.
Polygon read_ring_table(const OutlineRequest& request);

}  // namespace whittle
