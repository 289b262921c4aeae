// What the specifications of VTK and XDMF allow, on the unit square of two triangles.
#include <catch2/catch.hpp>

#include "io/formats/formats.hpp"
#include "io/scratch_files.hpp"

using namespace whittle;
using Catch::Contains;

namespace {

using Numbers = std::vector<double>;

std::string item(const std::string& numbers, const std::string& settings = "") {
  return "<DataItem " + settings + ">" + numbers + "</DataItem>";
}

std::string topology(const std::string& settings, const std::string& numbers) {
  return "<Topology " + settings + ">" + item(numbers) + "</Topology>";
}

std::string geometry(const std::string& numbers) {
  return "<Geometry Type='XY'>" + item(numbers) + "</Geometry>";
}

std::string attribute(const std::string& name, const std::string& centre,
                      const std::string& values) {
  return "<Attribute Name='" + name + "' Center='" + centre + "'>" + item(values) + "</Attribute>";
}

std::string grid(const std::string& content, const std::string& settings = "") {
  return "<Grid " + settings + ">" + content + "</Grid>";
}

std::string xdmf(const std::string& content) {
  return "<Xdmf><Domain>" + content + "</Domain></Xdmf>";
}

const std::string points = geometry("0 0 1 0 1 1 0 1");
const std::string triangles = topology("Type='Triangle'", "0 1 2 0 2 3");
const std::string same_points = "<xi:include xpointer='xpointer(/Xdmf/Domain/Grid/Geometry)'/>";
const std::string lower = topology("Type='Triangle'", "0 1 2") + geometry("0 0 1 0 1 1");
const std::string upper = topology("Type='Triangle'", "0 1 2") + geometry("0 0 1 1 0 1");

std::string vtk_array(const std::string& name, const std::string& numbers) {
  return "<DataArray Name='" + name + "'>" + numbers + "</DataArray>";
}

std::string vtk_piece(int cells, const std::string& nodes, const std::string& offsets,
                      const std::string& types, const std::string& cell_data = "") {
  return "<Piece NumberOfPoints='4' NumberOfCells='" + std::to_string(cells) + "'><Points>" +
         vtk_array("", "0 0 0 1 0 0 1 1 0 0 1 0") + "</Points><Cells>" +
         vtk_array("connectivity", nodes) + vtk_array("offsets", offsets) +
         vtk_array("types", types) + "</Cells><CellData>" + cell_data + "</CellData></Piece>";
}

std::string vtu(const std::string& pieces) {
  return "<VTKFile><UnstructuredGrid>" + pieces + "</UnstructuredGrid></VTKFile>";
}

void check_is_square(const MeshData& mesh) {
  CHECK(mesh.points == std::vector<Point>{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}});
  std::vector<std::vector<PetscInt>> cells;
  for (const Polytope& cell : mesh.all_given())
    cells.emplace_back(cell.begin(), cell.begin() + corner_count(cell));
  using Lists = decltype(cells);
  CHECK((cells == Lists{{0, 1, 2}, {0, 2, 3}} || cells == Lists{{0, 1, 2, 3}}));
}

Numbers values_of(const Table& table, const std::string& name) {
  return table.numbers(table.column(name));
}

}  // namespace

TEST_CASE("XDMF has many ways to give one mesh", "[io]") {
  const std::string content = GENERATE(values<std::string>({
      triangles + points +
          grid("<Topology Reference='/Xdmf/Domain/Topology'/>"
               "<Geometry Reference='XML'>/Xdmf/Domain/Geometry</Geometry>"),
      points + grid(triangles + "<xi:include xpointer='element(/1/1/1)'/>"),
      grid(grid(lower) + "<xi:include href='upper.xmf' xpointer='xpointer(//Grid)'/>",
           "GridType='Tree'"),
      grid(grid(grid(lower) + grid(upper)) + grid(lower), "CollectionType='Temporal'"),
      grid(grid(points + topology("Type='Triangle'", "0 1 2")) +
           grid(points + topology("Type='Polygon' NodesPerElement='3'", "0 2 3"))),
      grid(points +
           topology("Type='Mixed' BaseOffset='1'", "1 2 1 2  3 3 1 2 3  2 3 1 2 3  4 1 3 4")),
      grid(points + topology("Type='Quadrilateral' Order='0 1 3 2'", "0 1 3 2")),
      grid(points + "<Topology Type='Quadrilateral'/>"),
      grid(triangles + "<Geometry Type='XY'>" +
           item(item("0 1 1 1 4 2") + item("7 0 0 7 1 0 7 1 1 7 0 1", "Dimensions='4 3'"),
                "ItemType='HyperSlab'") +
           "</Geometry>"),
  }));
  CAPTURE(content);
  const ScratchFiles files;
  files.write("upper.xmf", xdmf(grid(upper)));
  check_is_square(read_mesh_file(files.write("mesh.xdmf", xdmf(content))));
}

TEST_CASE("Further XDMF grids add tags and fields", "[io]") {
  const ScratchFiles files;
  const std::string step = "<xi:include xpointer='xpointer(/Xdmf/Domain/Grid[1]/*)'/>";
  const std::string path = files.write(
      "mesh.xdmf",
      xdmf(grid(triangles + points) +
           grid(same_points + topology("Type='PolyLine'", "0 1") + attribute("f", "Cell", "7")) +
           grid(same_points + topology("Type='Triangle'", "0 2 3") + attribute("g", "Cell", "3")) +
           grid(grid(step + attribute("u", "Node", "1 2 3 4") + attribute("k", "Cell", "5 6")),
                "CollectionType='Temporal'")));
  const MeshData mesh = read_mesh_file(path);
  check_is_square(mesh);
  REQUIRE(mesh.groups.size() == 2);
  CHECK((mesh.groups[0].dimension == 1 && mesh.groups[0].number == 7));
  CHECK((mesh.groups[1].dimension == 2 && mesh.groups[1].number == 3));
  CHECK(values_of(read_table(path), "u") == Numbers{1, 2, 3, 4});
  CHECK(values_of(read_cell_table(path), "k") == Numbers{5, 6});
}

TEST_CASE("The arrays of all pieces make one table", "[io]") {
  const ScratchFiles files;
  const std::string path = files.write(
      "mesh.xdmf",
      xdmf(grid(grid(lower + attribute("u", "Node", "1 2 3") + attribute("k", "Cell", "5")) +
                grid(upper + attribute("k", "Cell", "6") + attribute("u", "Node", "1 3 4")))));
  CHECK(values_of(read_table(path), "u") == Numbers{1, 2, 3, 1, 3, 4});
  CHECK(values_of(read_table(path), "y") == Numbers{0, 0, 1, 0, 1, 1});
  CHECK(values_of(read_cell_table(path), "k") == Numbers{5, 6});
  CHECK_THAT(values_of(read_cell_table(path), "x"), Catch::Approx(Numbers{2.0 / 3, 1.0 / 3}));
}

TEST_CASE("XDMF that refers to itself without end is refused", "[io]") {
  const ScratchFiles files;
  for (const std::string& content : {grid("<xi:include xpointer='xpointer(//Grid)'/>"),
                                     grid(points + "<Topology Reference='//Topology'/>")}) {
    CHECK_THROWS_WITH(read_mesh_file(files.write("mesh.xdmf", xdmf(content))),
                      Contains("more than 32 deep"));
  }
}

TEST_CASE("VTK has many ways to give one mesh", "[io]") {
  const std::string pieces = GENERATE(values<std::string>({
      vtk_piece(3, "0 1 2 3  0 1 2 2 0 2 3", "0 4 11", "0 4 6"),
      vtk_piece(2, "0 1 2 0 2 3", "3 6", "76 7") + "<Piece NumberOfPoints='0' NumberOfCells='0'/>",
  }));
  CAPTURE(pieces);
  check_is_square(read_mesh_file(ScratchFiles().write("mesh.vtu", vtu(pieces))));
}

TEST_CASE("Ghost cells and facets have no rows", "[io]") {
  const auto piece = [](const std::string& ghosts, const std::string& values) {
    return vtk_piece(3, "0 1  0 1 2  0 2 3", "2 5 8", "3 5 5",
                     vtk_array("vtkGhostType", ghosts) + vtk_array("k", values));
  };
  const ScratchFiles files;
  const std::string path =
      files.write("mesh.vtu", vtu(piece("0 0 1", "9 5 0") + piece("1 1 0", "9 0 6")));
  check_is_square(read_mesh_file(path));
  CHECK(read_table(path).columns.size() == 1);
  CHECK(values_of(read_cell_table(path), "k") == Numbers{5, 6});
}

TEST_CASE("Arrays that the LZ4 library packed are unpacked", "[io]") {
  const Table table = read_table(WHITTLE_SAMPLES "/lz4.vtu");
  Numbers roots(25);
  for (std::size_t i = 0; i < roots.size(); ++i) roots[i] = std::sqrt(static_cast<double>(i));
  CHECK(values_of(table, "root") == roots);
  CHECK(values_of(table, "one") == Numbers(25, 1));
}
