#include "io/files.hpp"
#include "io/formats/formats.hpp"
#include "io/formats/vtk_arrays.hpp"

namespace whittle {
namespace {

constexpr std::int64_t pixel = 8;
constexpr std::int64_t voxel = 11;

/// Linear, quadratic, cubic and Lagrange cells, by their numbers in VTK.
std::optional<ElementType> vtk_type(std::int64_t number, int nodes) {
  static const std::vector<std::pair<std::string, std::vector<int>>> shapes{
      {"polyvertex", {1, 2}},           {"edge", {3, 21, 35, 68}}, {"tri", {5, 22, 34, 69}},
      {"quad", {pixel, 9, 23, 28, 70}}, {"tet", {10, 24, 71}},     {"hex", {voxel, 12, 25, 29, 72}},
      {"wedge", {13, 26, 32, 73}},      {"pyr", {14, 27, 74}}};
  constexpr std::int64_t polyline = 4;
  constexpr std::int64_t polygon = 7;
  if (number == polyline && nodes == 2) return element_named("edge");
  if (number == polygon && (nodes == 3 || nodes == 4)) return element_named("shell", nodes);
  for (const auto& [name, numbers] : shapes) {
    if (std::count(numbers.begin(), numbers.end(), number) > 0)
      return element_named(name, number == 2 ? 1 : nodes);
  }
  return std::nullopt;
}

pugi::xml_node grid_of(const std::string& path, const VtkFile& file) {
  const pugi::xml_node grid = file.root().child("UnstructuredGrid");
  if (!grid.child("Piece")) refuse_file(path, "this is not a VTK unstructured grid");
  return grid;
}

void add_cells(const VtkFile& file, pugi::xml_node piece, const std::vector<double>& tags,
               MeshBuilder& builder) {
  const auto array = [&](const char* name) {
    return file.numbers(piece.child("Cells").find_child_by_attribute("Name", name));
  };
  std::vector<double> nodes = array("connectivity");
  std::vector<double> ends = array("offsets");
  const std::vector<double> types = array("types");
  const std::vector<double> labels =
      file.numbers(piece.child("CellData").find_child([](pugi::xml_node data) {
        return is_label_array(data.attribute("Name").value());
      }));
  if (ends.size() > types.size()) ends.resize(types.size());  // DOLFIN pads them.
  if (ends.size() != types.size() || ends.size() != piece.attribute("NumberOfCells").as_ullong()) {
    builder.fail("the arrays of cells do not have NumberOfCells entries");
  }
  for (double& node : nodes) {
    if (static_cast<std::size_t>(as_index(node)) >= tags.size())
      builder.fail("a cell uses point " + std::to_string(as_index(node)) + ", which is not there");
    node = tags[as_index(node)];
  }
  for (std::size_t cell = 0; cell < ends.size(); ++cell) {
    const std::int64_t first = cell > 0 ? as_index(ends[cell - 1]) : 0;
    const std::int64_t count = as_index(ends[cell]) - first;
    const std::int64_t number = as_index(types[cell]);
    const bool fits =
        count > 0 && count < 10'000 && static_cast<std::size_t>(first + count) <= nodes.size();
    const std::optional<ElementType> type =
        fits ? vtk_type(number, static_cast<int>(count)) : std::nullopt;
    if (!type)
      builder.fail("cell " + std::to_string(cell) + ", of type " + std::to_string(number) +
                   ", is damaged or of an unknown shape");
    for (int i = 2; (number == pixel || number == voxel) && i < type->corners; i += 4)
      std::swap(nodes[first + i], nodes[first + i + 1]);
    add_element(builder, *type, nodes, first,
                labels.size() == ends.size() ? std::optional(labels[cell]) : std::nullopt);
  }
}

}  // namespace

MeshData read_vtu(const std::string& path) {
  const VtkFile file(path);
  MeshBuilder builder(quote_path(path));
  // Pieces repeat the points that they share.
  std::map<Point, double> earlier;
  std::int64_t count = 0;
  for (const pugi::xml_node piece : grid_of(path, file).children("Piece")) {
    const std::vector<double> coordinates = file.numbers(piece.child("Points").child("DataArray"));
    const std::size_t per_point =
        piece.child("Points").child("DataArray").attribute("NumberOfComponents").as_uint(3);
    if (per_point < 1 || per_point > 3 ||
        coordinates.size() != per_point * piece.attribute("NumberOfPoints").as_uint()) {
      builder.fail("the array of points does not have NumberOfPoints entries");
    }
    std::vector<double> tags;
    std::map<Point, double> own;
    for (std::size_t first = 0; first < coordinates.size(); first += per_point) {
      Point point{};
      std::copy_n(&coordinates[first], per_point, point.begin());
      const auto shared = std::isfinite(norm(point)) ? earlier.find(point) : earlier.end();
      tags.push_back(shared != earlier.end() ? shared->second : static_cast<double>(count));
      if (shared == earlier.end()) builder.add_node(count++, point);
      if (piece.next_sibling("Piece")) own.emplace(point, tags.back());
    }
    earlier.merge(own);
    add_cells(file, piece, tags, builder);
  }
  return std::move(builder).build();
}

Table read_vtu_fields(const std::string& path) {
  const VtkFile file(path);
  const pugi::xml_node piece = grid_of(path, file).child("Piece");
  Table table{path, {}, {}};
  for (const pugi::xml_node array :
       piece.child(piece.child("PointData").first_child() ? "PointData" : "CellData")
           .children("DataArray")) {
    if (array.attribute("NumberOfComponents").as_int(1) == 1)
      add_column(table, array.attribute("Name").value(), file.numbers(array));
  }
  return table;
}

}  // namespace whittle
