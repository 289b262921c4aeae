#include "io/formats/gmsh_elements.hpp"

#include <map>

namespace whittle {
namespace {

struct Shape {
  int dimension;
  int corners;
  int edges;
  int (*nodes)(int side);       ///< Of a complete element with so many along an edge.
  std::vector<int> complete;    ///< Gmsh's numbers, from order 1 up.
  std::vector<int> incomplete;  ///< With nodes only on the edges, from order 2 up.
};

std::map<int, ElementType> all_types() {
  const std::vector<Shape> shapes{
      {0, 1, 0, [](int) { return 1; }, {15}, {}},
      {1, 2, 1, [](int n) { return n; }, {1, 8, 26, 27, 28, 62, 63, 64, 65, 66}, {}},
      {2,
       3,
       3,
       [](int n) { return n * (n + 1) / 2; },
       {2, 9, 21, 23, 25, 42, 43, 44, 45, 46},
       {9, 20, 22, 24, 52, 53, 54, 55, 56}},
      {2,
       4,
       4,
       [](int n) { return n * n; },
       {3, 10, 36, 37, 38, 47, 48, 49, 50, 51},
       {16, 39, 40, 41, 57, 58, 59, 60, 61}},
      {3,
       4,
       6,
       [](int n) { return n * (n + 1) * (n + 2) / 6; },
       {4, 11, 29, 30, 31, 71, 72, 73, 74, 75},
       {11, 137, 32, 33, 79, 80, 81, 82, 83}},
      {3,
       5,
       8,
       [](int n) { return n * (n + 1) * (2 * n + 1) / 6; },
       {7, 14, 118, 119, 120, 121, 122, 123, 124},
       {19, 125, 126, 127, 128, 129, 130, 131}},
      {3,
       6,
       9,
       [](int n) { return n * n * (n + 1) / 2; },
       {6, 13, 90, 91, 106, 107, 108, 109, 110},
       {18, 111, 112, 113, 114, 115, 116, 117}},
      {3,
       8,
       12,
       [](int n) { return n * n * n; },
       {5, 12, 92, 93, 94, 95, 96, 97, 98},
       {17, 99, 100, 101, 102, 103, 104, 105}}};
  std::map<int, ElementType> types;
  for (const Shape& shape : shapes) {
    int side = 2;
    for (const int number : shape.complete)
      types[number] = {shape.dimension, shape.corners, shape.nodes(side++)};
    int nodes = shape.corners;
    for (const int number : shape.incomplete)
      types[number] = {shape.dimension, shape.corners, nodes += shape.edges};
  }
  return types;
}

}  // namespace

std::optional<ElementType> gmsh_element_type(int number) {
  static const std::map<int, ElementType> types = all_types();
  const auto found = types.find(number);
  return found != types.end() ? std::optional(found->second) : std::nullopt;
}

}  // namespace whittle
