#include "io/outline/outline_file.hpp"

#include "io/files.hpp"
#include "io/outline/readers.hpp"
#include "io/table.hpp"
#include "io/text_file.hpp"
#include "petsc/error.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

constexpr std::uintmax_t most_megabytes = 100;
constexpr std::size_t most_corners = 1'000'000;
constexpr std::size_t most_rings = 20'000;

/// Closed lines, such as a coast's, will do where there are no polygons.
Polygons polygons_of(const std::string& path, Shapes shapes) {
  if (!shapes.polygons.empty() && !shapes.lines.empty()) {
    warn(PETSC_COMM_SELF, "only the polygons of " + quote_path(path) + " are used, and not its " +
                              std::to_string(shapes.lines.size()) + " line(s)");
  }
  if (!shapes.polygons.empty()) return std::move(shapes.polygons);
  if (shapes.lines.empty()) throw InputError(quote_path(path) + " has no polygon");
  for (const Ring& line : shapes.lines) {
    if (line.front().point == line.back().point) continue;
    throw InputError(quote_path(path) + " has no polygon, and its line from " +
                     to_text(line.front().point, 2) + " is not closed");
  }
  return {std::move(shapes.lines)};
}

Polygons polygons_in(const OutlineRequest& request) {
  const std::string& path = request.path;
  const std::string extension = extension_of(path);
  if (extension == ".shp" || extension == ".gpkg" || extension == ".kml" || extension == ".kmz")
    throw InputError("cannot read " + quote_path(path) + " as an outline; export it as GeoJSON");
  if (!is_text_table(path)) return {read_ring_table(request)};
  const std::string text = read_text(path, most_megabytes);
  if (extension == ".geojson" || extension == ".json" || starts_with(trim(text, " \t\r\n"), "{"))
    return polygons_of(path, parse_geojson(path, text));
  if (extension == ".wkt" || has_wkt(text)) return polygons_of(path, parse_wkt(path, text));
  return {parse_ring_table(request, text)};
}

}  // namespace

Polygons read_outline(const OutlineRequest& request) {
  Polygons polygons = polygons_in(request);
  std::size_t rings = 0;
  std::size_t corners = 0;
  for (const Polygon& polygon : polygons) {
    rings += polygon.size();
    for (const Ring& ring : polygon) corners += ring.size();
  }
  if (rings <= most_rings && corners <= most_corners) return polygons;
  throw InputError(quote_path(request.path) + " has " + std::to_string(corners) + " corners in " +
                   std::to_string(rings) + " ring(s), and the limits are " +
                   std::to_string(most_corners) + " and " + std::to_string(most_rings) +
                   "; simplify it");
}

}  // namespace whittle
