#include <catch2/catch.hpp>

#include <random>

#include "io/outline/outline_file.hpp"
#include "io/outline/region.hpp"
#include "io/scratch_files.hpp"

using namespace whittle;
using Catch::Contains;

namespace {

PlaneRegion region_in(const std::string& text) {
  return region_within(read_outline({ScratchFiles().write("outline.txt", text)}));
}

const std::string outer = "0,0\n10,0\n10,10\n0,10\n";
const std::string hole = "3,3\n3,6\n6,6\n6,3\n";
const std::string wkt = "POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0), (3 3, 3 6, 6 6, 6 3, 3 3))";

std::string tagged(const std::string& rows, const std::string& tag) {
  std::string text;
  for (const char letter : rows) text += letter == '\n' ? "," + tag + "\n" : std::string(1, letter);
  return text;
}

Ring square(double x, double y) {
  return {{{x, y, 0}}, {{x + 1, y, 0}}, {{x + 1, y + 1, 0}}, {{x, y + 1, 0}}};
}

}  // namespace

TEST_CASE("A square with a hole, as people save it", "[io]") {
  const std::string text = GENERATE(values<std::string>({
      outer + "0,0\n" + hole,
      outer + "0,0\n0,0\n" + hole + "3,3\n",
      outer + "\n" + hole,
      hole + "\n\n# the outside\n" + outer + "0,0\n",
      outer + "NaN,NaN\n" + hole,
      "> outer\n" + outer + "> hole\n" + hole,
      "0,0\n10,0\n10,10\n\n0,10\n0,0\n" + hole + "3,3\n",
      "x,y,ring\n" + tagged(outer, "1") + tagged(hole, "2"),
      "x,y,Ring ID\n" + tagged(outer, "shore") + tagged(hole, "lake"),
      "x,y,ring\n" + tagged(outer, "0") + "\n" + tagged(hole, "0"),
      "X,Y,L1,L2\n" + tagged(outer, "1,1") + tagged(hole, "2,1"),
      "x,y,ring\n0,0,a\n3,3,b\n10,0,a\n3,6,b\n10,10,a\n6,6,b\n0,10,a\n6,3,b\n",
      wkt,
      "SRID=32633;multipolygonZ(EMPTY,((0 0 1,10 0 1,10 10 1,0 10 1),\n(3 3 1,3 6 1,6 6 1,6 3 1)))",
      "WKT,id\n\"GEOMETRYCOLLECTION (POINT (1 2), " + wkt + ")\",1\n",
      "LINESTRING (0 0, 10 0, 10 10, 0 10, 0 0)\nLINESTRING (3 3, 3 6, 6 6, 6 3, 3 3)\n",
      R"({"coordinates": [[[[0,0,5],[10,0,5],[10,10,5],[0,10,5]], [[3,3],[3,6],[6,6],[6,3]]]],
          "type": "MultiPolygon"})",
      std::string("```json\n") +
          R"({"type": "Feature", "properties": {"name": "\"[{"}, "geometry": null}
         {"type": "Polygon", "coordinates": [[[0,0],[10,0],[10,10],[0,10]], [[3,3],[3,6],[6,6],[6,3]]]})"
          "\n```\n",
  }));
  CAPTURE(text);
  const PlaneRegion region = region_in(text);
  CHECK(region.area() == 91);
  CHECK((region.parts.size() == 1 && region.loops.size() == 2));
}

TEST_CASE("Rings may touch, nest and share sides", "[io]") {
  const auto [text, area, parts] = GENERATE(table<std::string, double, std::size_t>({
      {outer + "\n0,5\n3,7\n3,3\n", 94, 1},
      {outer + "\n0,0\n3,1\n1,3\n", 96, 1},
      {outer + "\n0,5\n5,7\n10,5\n5,3\n", 80, 2},
      {outer + "\n10,10\n12,10\n12,12\n", 102, 2},
      {outer + "\n" + hole + "\n4,4\n5,4\n5,5\n4,5\n", 92, 2},
      {outer + "\n10,2\n12,2\n12,4\n10,4\n", 104, 1},
      {"0,0\n0.3,0\n0,0.9\n\n0.1,0.6\n0.05,0.1\n0.1,0.1\n", 0.1225, 1},
      {"0,0\n\n10,0\n\n10,10\n\n0,10\n", 100, 1},
      {"x,y,part\n0,0,1\n5,0,1\n10,0,1\n10,10,2\n0,10,2\n0,0,2\n", 100, 1},
      {"POLYGON((0 0,10 0,10 10,0 10)) POLYGON((3 3,3 6,6 6,6 3))", 100, 1},
  }));
  CAPTURE(text);
  const PlaneRegion region = region_in(text);
  CHECK(region.area() == Approx(area));
  CHECK(region.parts.size() == parts);
}

TEST_CASE("Any set of a grid's squares is joined into its own area", "[io]") {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const double angle = 0.1 * trial;
    Polygons polygons;
    for (int x = 0; x < 8; ++x) {
      for (int y = 0; y < 8; ++y) {
        if (random() % 5 < 3) polygons.push_back({square(x, y)});
      }
    }
    Polygon together;
    for (Polygon& polygon : polygons) {
      for (Corner& corner : polygon[0]) {
        const auto [x, y, z] = corner.point;
        corner.point = {5e6 + x * std::cos(angle) - y * std::sin(angle),
                        5e6 + x * std::sin(angle) + y * std::cos(angle), z};
      }
      together.push_back(polygon[0]);
    }
    CAPTURE(trial);
    CHECK(region_within(polygons).area() == Approx(polygons.size()));
    CHECK(region_within({together}).area() == Approx(polygons.size()));
  }
}

TEST_CASE("An unsound outline is refused with its cause", "[io]") {
  std::string collections;
  for (int i = 0; i < 100'000; ++i) collections += "GEOMETRYCOLLECTION(";
  const auto [text, cause] = GENERATE_COPY(table<std::string, std::string>({
      {outer + "\n5,5\n15,5\n15,6\n", "crosses itself, in the sides from lines 2 and"},
      {outer + "\n5,0\n15,0\n15,10\n5,10\n", "must not overlap"},
      {outer + "\n" + hole + "\n" + hole, "repeats an earlier one"},
      {outer + "\n" + hole + "\n1,1\n2,2\n", "from line 11 has fewer than 3 corners"},
      {"0,0\n1,1\n2,2\n", "no area"},
      {"POLYGON ((0 0, 1 0, 1 1", "truncated"},
      {"POLYGON ((0 0, 1 0 1 1, 0 1))", "4 coordinates where others have 2"},
      {"POLYGON ((0 0, 9 0, 9 9)), (1 1, 2 1, 2 2))", "end of the geometry"},
      {"POLYGON ((0 0, 1 0, 1 1)) POLYGN ((2 0, 3 0, 3 1))", "'polygn'"},
      {"CURVEPOLYGON (CIRCULARSTRING (0 0, 1 0, 0 0))", "arcs"},
      {"LINESTRING (0 0, 1 0, 1 1)", "not closed"},
      {R"({"type": "Point", "coordinates": [0, 0]})", "no polygon"},
      {R"({"type": "Polygon", "coordinates": [[0, 0], [1, 0], [1, 1]]})", "expected a position"},
      {R"({"type": "Topology"})", "not one of GeoJSON's"},
      {"{" + std::string(1'000'000, '['), "nested more than 64 deep"},
      {collections, "nested more than 64 deep"},
  }));
  CAPTURE(text.substr(0, 100));
  CHECK_THROWS_WITH(region_in(text), Contains(cause));
}

TEST_CASE("An outline beyond the limits is refused", "[io]") {
  std::string rings;
  for (int i = 0; i <= 20'000; ++i) rings += "POLYGON((0 0,1 0,1 1))";
  CHECK_THROWS_WITH(region_in(rings), Contains("simplify"));
  const ScratchFiles files;
  const std::string path = files.write("sparse.geojson", "{");
  std::filesystem::resize_file(path, 100'000'001);
  CHECK_THROWS_WITH(read_outline({path}), Contains("larger than 100 MB"));
}
