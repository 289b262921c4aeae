// VTK's unstructured grids: a .vtu file, or a .pvtu file that lists several.
#include <climits>
#include <set>

#include "io/files.hpp"
#include "io/formats/formats.hpp"
#include "io/formats/vtk_arrays.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

constexpr std::size_t most_piece_files = 100'000;

enum VtkCellType : std::int64_t {
  empty_cell = 0,
  polyvertex = 2,
  polyline = 4,
  triangle_strip = 6,
  polygon = 7,
  pixel = 8,
  voxel = 11,
  polyhedron = 42
};

/// Linear, quadratic, cubic, Lagrange and Bezier cells, by their numbers in VTK.
std::optional<ElementType> vtk_type(std::int64_t number, int nodes) {
  static const std::vector<std::pair<std::string, std::vector<int>>> shapes{
      {"polyvertex", {1}},
      {"edge", {3, 21, 35, 68, 75}},
      {"tri", {5, 22, 34, 69, 76}},
      {"quad", {pixel, 9, 23, 28, 30, 70, 77}},
      {"tet", {10, 24, 71, 78}},
      {"hex", {voxel, 12, 25, 29, 33, 72, 79}},
      {"wedge", {13, 26, 31, 32, 73, 80}},
      {"pyr", {14, 27, 37, 74, 81}}};
  if (number == polyvertex) return element_named("polyvertex");
  if (number == polygon) return element_named("polygon", nodes);
  for (const auto& [name, numbers] : shapes) {
    if (std::count(numbers.begin(), numbers.end(), number) > 0) return element_named(name, nodes);
  }
  return std::nullopt;
}

class PieceReader {
 public:
  PieceReader(const VtkFile& file, pugi::xml_node node) : file_(file), node_(node) {}

  /// A piece among others may have copies of their cells, which are left out.
  Piece read(Contents contents, bool among_others) && {
    read_points();
    if (contents != Contents::point_arrays) read_cells(among_others);
    if (contents != Contents::mesh)
      read_arrays(node_.child(contents == Contents::point_arrays ? "PointData" : "CellData"));
    return std::move(piece_);
  }

 private:
  void read_points() {
    const pugi::xml_node array = node_.child("Points").child("DataArray");
    piece_.points = points_from(file_.path(), file_.numbers(array),
                                array.attribute("NumberOfComponents").as_uint(3));
    if (piece_.points.size() != node_.attribute("NumberOfPoints").as_ullong())
      refuse_file(file_.path(), "the array of points does not have NumberOfPoints entries");
  }

  void read_cells(bool among_others) {
    std::vector<double> nodes = numbers("Cells", "connectivity");
    const std::vector<double> ends = numbers("Cells", "offsets");  // DOLFIN pads them.
    const std::vector<double> types = numbers("Cells", "types");
    const std::vector<double> ghosts = numbers("CellData", "vtkGhostType");
    const std::vector<double> labels =
        file_.numbers(node_.child("CellData").find_child([](pugi::xml_node array) {
          return is_label_array(array.attribute("Name").value()) && VtkFile::holds_numbers(array);
        }));
    if (ends.size() < types.size() || types.size() != node_.attribute("NumberOfCells").as_ullong())
      refuse_file(file_.path(), "the arrays of cells do not have NumberOfCells entries");

    for (std::size_t& cell = piece_.cell_rows; cell < types.size(); ++cell) {
      const std::int64_t first = cell > 0 ? as_index(ends[cell - 1]) : 0;
      const std::int64_t end = as_index(ends[cell]);
      if (end < first || static_cast<std::size_t>(end) > nodes.size())
        refuse_file(file_.path(), "the offset of cell " + std::to_string(cell) + " is damaged");
      const bool is_copy = among_others && cell < ghosts.size() && as_index(ghosts[cell]) % 2 == 1;
      if (is_copy) continue;
      add_cell(as_index(types[cell]), nodes.data() + first, end - first,
               labels.size() == types.size() ? std::optional(labels[cell]) : std::nullopt);
    }
  }

  void add_cell(std::int64_t number, double* nodes, std::size_t count,
                std::optional<double> label) {
    if (number == empty_cell) return;
    if (number == polyline) return piece_.add_strip(2, nodes, count, label);
    if (number == triangle_strip) return piece_.add_strip(3, nodes, count, label);
    const std::optional<ElementType> type =
        count > 0 && count <= INT_MAX ? vtk_type(number, static_cast<int>(count)) : std::nullopt;
    if (!type) {
      refuse_file(file_.path(),
                  "cell " + std::to_string(piece_.cell_rows) + ", of type " +
                      std::to_string(number) + " with " + std::to_string(count) + " points, " +
                      (number == polygon || number == polyhedron
                           ? "is a general polygon or polyhedron; cut such cells into simplices"
                           : "is damaged or of an unknown shape"));
    }
    for (int i = 2; (number == pixel || number == voxel) && i < type->corners; i += 4)
      std::swap(nodes[i], nodes[i + 1]);
    piece_.add_cell(*type, nodes, label);
  }

  void read_arrays(pugi::xml_node section) {
    static const std::set<std::string> bookkeeping{"vtkGhostType", "vtkOriginalPointIds",
                                                   "vtkOriginalCellIds", "vtkValidPointMask"};
    for (const pugi::xml_node array : section.children("DataArray")) {
      const std::string name = array.attribute("Name").value();
      if (array.attribute("NumberOfComponents").as_int() <= 1 && bookkeeping.count(name) == 0 &&
          VtkFile::holds_numbers(array))
        piece_.arrays.push_back({name, file_.numbers(array)});
    }
  }

  std::vector<double> numbers(const char* section, const char* name) const {
    return file_.numbers(node_.child(section).find_child_by_attribute("Name", name));
  }

  const VtkFile& file_;
  pugi::xml_node node_;
  Piece piece_;
};

}  // namespace

std::vector<std::string> piece_files_of_pvtu(const std::string& path) {
  const VtkFile file(path);
  std::vector<std::string> paths;
  std::set<std::string> seen;
  for (const pugi::xml_node piece : file.root().child("PUnstructuredGrid").children("Piece")) {
    const std::string source = beside(path, piece.attribute("Source").value());
    if (seen.insert(source).second) paths.push_back(source);
    if (paths.size() > most_piece_files)
      refuse_file(path, "it lists more than " + std::to_string(most_piece_files) + " pieces");
  }
  if (paths.empty()) refuse_file(path, "this is not a list of the pieces of an unstructured grid");
  return paths;
}

std::vector<Piece> read_vtu(const std::string& path, Contents contents) {
  const std::vector<std::string> paths =
      extension_of(path) == ".pvtu" ? piece_files_of_pvtu(path) : std::vector{path};
  std::vector<Piece> pieces;
  for (const std::string& own_path : paths) {
    const VtkFile file(own_path);
    const pugi::xml_node grid = file.root().child("UnstructuredGrid");
    if (!grid.child("Piece")) refuse_file(own_path, "this is not a VTK unstructured grid");
    const bool several = paths.size() > 1 || grid.child("Piece").next_sibling("Piece");
    for (const pugi::xml_node piece : grid.children("Piece"))
      pieces.push_back(PieceReader(file, piece).read(contents, several));
  }
  return pieces;
}

}  // namespace whittle
