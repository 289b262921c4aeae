// XDMF 2 and 3, with the arrays in HDF5 files or in the XML itself.
#include <filesystem>
#include <numeric>

#include "io/files.hpp"
#include "io/formats/arrays.hpp"
#include "io/formats/formats.hpp"
#include "io/hdf5.hpp"
#include "petsc/text.hpp"

namespace whittle {
namespace {

constexpr std::string_view spaces = " \t\r\n";

std::vector<double> read_dataset(const std::string& path, const std::string& name) {
  const Hdf5Object::Quiet quiet;
  const Hdf5Object file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
  if (!file.valid()) refuse_file(path, "this HDF5 file is missing, truncated or damaged");
  const Hdf5Object dataset(H5Dopen2(file, name.c_str(), H5P_DEFAULT));
  const hssize_t count = H5Sget_simple_extent_npoints(Hdf5Object(H5Dget_space(dataset)));
  const std::uintmax_t stored =
      std::min<std::uintmax_t>(H5Dget_storage_size(dataset), std::filesystem::file_size(path));
  const bool plausible =
      count >= 0 && static_cast<std::size_t>(count) <= most_numbers_per_byte * stored;
  std::vector<double> numbers(plausible ? count : 0);
  if (!plausible ||
      H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, numbers.data()) < 0) {
    refuse_file(path, "the array " + quote(name) + " is missing or damaged");
  }
  return numbers;
}

class XdmfFile {
 public:
  explicit XdmfFile(const std::string& path)
      : path_(path), document_(parse_xml(path, read_file(path))) {}

  pugi::xml_node grid() const {
    const pugi::xml_node found = document_.select_node("/Xdmf//Grid[Topology and Geometry]").node();
    if (!found)
      refuse_file(path_, "this is not XDMF with a Grid that has a Topology and a Geometry");
    return found;
  }

  /// Every attribute of the mesh's grid, or of those that follow it.
  pugi::xpath_node_set attributes() const { return document_.select_nodes("//Grid/Attribute"); }

  std::vector<double> numbers(pugi::xml_node item) const {
    item = resolved(item);
    std::vector<double> values = contents(item);
    const std::vector<double> shape = numbers_in(path_, item.attribute("Dimensions").value());
    if (shape.empty() || std::accumulate(shape.begin(), shape.end(), 1.0, std::multiplies<>()) ==
                             static_cast<double>(values.size()))
      return values;
    refuse_file(path_, "the DataItem at byte " + std::to_string(item.offset_debug()) + " has " +
                           std::to_string(values.size()) +
                           " numbers, which its Dimensions do not give");
  }

 private:
  std::vector<double> contents(pugi::xml_node item) const {
    const std::string format = lower_case(item.attribute("Format").as_string("xml"));
    if (!item || (format != "xml" && format != "hdf") || item.child("DataItem")) {
      refuse_file(path_, "a DataItem is missing, or is not a plain array in XML or HDF");
    }
    if (format == "xml") return numbers_in(path_, item.text().get());
    const std::string place = with_entities(std::string(trim(item.text().get(), spaces)));
    const std::size_t colon = place.rfind(':', place.find(":/"));
    if (colon == std::string::npos) refuse_file(path_, quote(place) + " is not FILE:DATASET");
    return read_dataset(std::filesystem::path(path_).parent_path() / place.substr(0, colon),
                        place.substr(colon + 1));
  }

  pugi::xml_node resolved(pugi::xml_node item) const {
    const std::string reference = item.attribute("Reference").value();
    if (reference.empty()) return item;
    try {
      return document_.select_node(reference == "XML" ? item.text().get() : reference.c_str())
          .node();
    } catch (const pugi::xpath_exception&) {
      refuse_file(path_, "a DataItem's Reference is not a path");
    }
  }

  /// PETSc names its HDF5 file by an entity of the document type.
  std::string with_entities(const std::string& text) const {
    const std::size_t end = text.find(';');
    if (!starts_with(text, "&") || end == std::string::npos) return text;
    const std::string declarations =
        document_.find_child([](pugi::xml_node node) { return node.type() == pugi::node_doctype; })
            .value();
    const std::size_t entity = declarations.find("ENTITY " + text.substr(1, end - 1));
    const std::vector<std::string> parts =
        split(entity == std::string::npos ? "" : declarations.substr(entity), '"');
    return parts.size() > 2 ? parts[1] + text.substr(end + 1) : text;
  }

  std::string path_;
  pugi::xml_document document_;
};

std::string type_of(pugi::xml_node node, const char* otherwise) {
  const std::string name = node.name() + std::string("Type");
  return lower_case(
      node.attribute(name.c_str()).as_string(node.attribute("Type").as_string(otherwise)));
}

void add_geometry(const XdmfFile& file, pugi::xml_node geometry, MeshBuilder& builder) {
  const std::string type = type_of(geometry, "xyz");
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
  const std::string shape = type_of(topology, "");
  const std::optional<ElementType> uniform =
      element_named(shape, topology.attribute("NodesPerElement").as_int());
  if (!uniform && shape != "mixed")
    builder.fail("the topology " + quote(shape) + " is not a list of known cells");
  std::vector<double> numbers = file.numbers(topology.child("DataItem"));
  for (double& number : numbers)
    number -= uniform ? topology.attribute("BaseOffset").as_double() : 0;
  const pugi::xml_node label_array = grid.find_child([](pugi::xml_node node) {
    return node.attribute("Center").value() == std::string("Cell") &&
           is_label_array(node.attribute("Name").value());
  });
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
    for (const pugi::xpath_node& found : file.attributes()) {
      const pugi::xml_node attribute = found.node();
      if (attribute.attribute("Center").as_string("Node") != centre ||
          type_of(attribute, "scalar") != "scalar")
        continue;
      add_column(table, attribute.attribute("Name").value(),
                 file.numbers(attribute.child("DataItem")));
    }
    if (!table.columns.empty()) break;
  }
  return table;
}

}  // namespace whittle
