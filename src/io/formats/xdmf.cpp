// A whole XDMF mesh, or all of a file's fields, on one rank.
#include "io/files.hpp"
#include "io/formats/formats.hpp"
#include "io/formats/xdmf_file.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

void add_geometry(const XdmfFile& file, pugi::xml_node geometry, MeshBuilder& builder) {
  const std::string type = xdmf_type_of(geometry, "xyz");
  if (type == "x" || type == "xy" || type == "xyz")
    return add_nodes(builder, file.numbers(geometry.child("DataItem")), type.size());
  if (type != "x_y" && type != "x_y_z")
    builder.fail("the geometry " + quote(type) + " is not a list of points");
  std::vector<std::vector<double>> axes;
  for (const pugi::xml_node item : geometry.children("DataItem"))
    axes.push_back(file.numbers(item));
  std::vector<double> coordinates;
  for (std::size_t node = 0; !axes.empty() && node < axes[0].size(); ++node) {
    for (const std::vector<double>& axis : axes)
      coordinates.push_back(node < axis.size() ? axis[node] : NAN);
  }
  add_nodes(builder, coordinates, axes.size());
}

/// In a mixed list, each cell starts with its type; points and lines then give their length.
ElementType next_mixed_type(const std::vector<double>& numbers, std::size_t& at,
                            const MeshBuilder& builder) {
  static const std::map<std::int64_t, std::string> names{
      {1, "polyvertex"}, {2, "polyline"}, {4, "tri"},    {5, "quad"},   {6, "tet"},
      {7, "pyr"},        {8, "wedge"},    {9, "hex"},    {34, "edge3"}, {35, "quad9"},
      {36, "tri6"},      {37, "quad8"},   {38, "tet10"}, {39, "pyr13"}, {40, "wedge15"},
      {41, "wedge18"},   {48, "hex20"},   {49, "hex24"}, {50, "hex27"}};
  const auto name = names.find(as_index(numbers[at++]));
  if (name != names.end() &&
      (name->first > 2 || (at < numbers.size() && as_index(numbers[at++]) == name->first))) {
    return *element_named(name->second);
  }
  builder.fail("entry " + std::to_string(at - 1) + " of the mixed topology is not a known cell");
}

}  // namespace

MeshData read_xdmf(const std::string& path) {
  const XdmfFile file(path);
  const pugi::xml_node grid = file.grid();
  MeshBuilder builder(quote_path(path));
  add_geometry(file, grid.child("Geometry"), builder);

  const pugi::xml_node topology = grid.child("Topology");
  const std::string shape = xdmf_type_of(topology, "");
  const std::optional<ElementType> uniform =
      element_named(shape, topology.attribute("NodesPerElement").as_int());
  if (!uniform && shape != "mixed")
    builder.fail("the topology " + quote(shape) + " is not a list of known cells");
  std::vector<double> numbers = file.numbers(topology.child("DataItem"));
  for (double& number : numbers)
    number -= uniform ? topology.attribute("BaseOffset").as_double() : 0;
  const pugi::xml_node label_array = file.label_array();
  const std::vector<double> labels =
      label_array ? file.numbers(label_array.child("DataItem")) : std::vector<double>();

  std::size_t cell = 0;
  for (std::size_t at = 0; at < numbers.size(); ++cell) {
    const ElementType type = uniform ? *uniform : next_mixed_type(numbers, at, builder);
    add_element(builder, type, numbers, at,
                cell < labels.size() ? std::optional(labels[cell]) : std::nullopt);
    at += type.nodes;
  }
  if (topology.attribute("NumberOfElements").as_ullong(cell) != cell)
    builder.fail("the topology does not have NumberOfElements cells");
  return std::move(builder).build();
}

Table read_xdmf_fields(const std::string& path) {
  const XdmfFile file(path);
  Table table{path, {}, {}};
  for (const std::string centre : {"Node", "Cell"}) {
    for (const pugi::xml_node attribute : file.scalar_attributes(centre)) {
      add_column(table, attribute.attribute("Name").value(),
                 file.numbers(attribute.child("DataItem")));
    }
    if (!table.columns.empty()) break;
  }
  return table;
}

}  // namespace whittle
