// GeoJSON, as in RFC 7946. Rings may run either way and be unclosed, as they are in many files.
#include <nlohmann/json.hpp>

#include "io/files.hpp"
#include "io/outline/readers.hpp"
#include "support/text.hpp"
#include "whittle/error.hpp"

namespace whittle {
namespace {

using nlohmann::json;

class GeoJsonReader {
 public:
  explicit GeoJsonReader(const std::string& path) : path_(path) {}

  Shapes read(std::string_view text) && {
    for (const std::string_view document : documents_in(text)) {
      try {
        add(json::parse(document, nullptr, true, true));
      } catch (const json::exception& error) {
        const std::string_view cause = error.what();
        fail("the JSON is truncated or damaged: " + quote(cause.substr(cause.find(']') + 2)));
      }
    }
    return std::move(shapes_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(quote_path(path_) + ": " + cause);
  }

  /// A file may hold one feature after another. This also limits the nesting, before any parsing.
  std::vector<std::string_view> documents_in(std::string_view text) const {
    std::vector<std::string_view> documents;
    std::size_t start = 0;
    int depth = 0;
    bool quoted = false;
    for (std::size_t at = 0; at < text.size(); ++at) {
      const char letter = text[at];
      if (letter == '"') quoted = !quoted;
      if (quoted && letter == '\\') ++at;
      if (quoted) continue;
      if ((letter == '{' || letter == '[') && ++depth > most_outline_nesting)
        fail("the JSON is nested more than " + std::to_string(most_outline_nesting) + " deep");
      if ((letter == '}' || letter == ']') && --depth == 0) {
        documents.push_back(trim(text.substr(start, at + 1 - start), "\x1E"));
        start = std::min(text.find_first_not_of(" \t\r\n", at + 1), text.size());
      }
    }
    if (!trim(text.substr(start), "\x1A").empty()) documents.push_back(text.substr(start));
    return documents;
  }

  const json& member(const json& object, const char* name) const {
    if (!object.contains(name)) fail("this is not GeoJSON: an object has no " + quote(name));
    return object[name];
  }

  const json& list(const json& value) const {
    if (!value.is_array()) fail("expected a list, and found " + shown(value));
    return value;
  }

  static std::string shown(const json& value) {
    return quote(value.dump(-1, ' ', false, json::error_handler_t::replace));
  }

  void add(const json& object) {
    if (object.is_null()) return;
    if (object.is_array()) {
      for (const json& entry : object) add(entry);
      return;
    }
    const json& name = member(object, "type");
    const std::string type = name.is_string() ? lower_case(name.get<std::string>()) : "";
    if (type == "featurecollection") {
      add(list(member(object, "features")));
    } else if (type == "geometrycollection") {
      add(list(member(object, "geometries")));
    } else if (type == "feature") {
      add(member(object, "geometry"));
    } else if (type == "polygon") {
      add_polygon(member(object, "coordinates"));
    } else if (type == "multipolygon") {
      for (const json& rings : list(member(object, "coordinates"))) add_polygon(rings);
    } else if (type == "linestring") {
      add_ring(member(object, "coordinates"), shapes_.lines);
    } else if (type == "multilinestring") {
      for (const json& line : list(member(object, "coordinates"))) add_ring(line, shapes_.lines);
    } else if (type != "point" && type != "multipoint") {
      fail("the type " + shown(name) + " is not one of GeoJSON's");
    }
  }

  void add_polygon(const json& rings) {
    Polygon polygon;
    for (const json& ring : list(rings)) add_ring(ring, polygon);
    if (!polygon.empty()) shapes_.polygons.push_back(std::move(polygon));
  }

  void add_ring(const json& positions, std::vector<Ring>& rings) const {
    Ring ring;
    for (const json& position : list(positions)) {
      if (!position.is_array() || position.size() < 2 || !position[0].is_number() ||
          !position[1].is_number())
        fail("expected a position such as [x, y], and found " + shown(position));
      ring.push_back({{position[0].get<double>(), position[1].get<double>(), 0}});
    }
    if (!ring.empty()) rings.push_back(std::move(ring));
  }

  const std::string& path_;
  Shapes shapes_;
};

}  // namespace

Shapes parse_geojson(const std::string& path, std::string_view text) {
  return GeoJsonReader(path).read(text);
}

}  // namespace whittle
