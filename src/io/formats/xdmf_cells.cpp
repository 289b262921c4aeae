#include "io/formats/xdmf_cells.hpp"

#include <climits>
#include <numeric>

#include "io/formats/arrays.hpp"
#include "io/formats/xdmf_arrays.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

/// The name of a shape, and the count of its nodes; 0 if the name tells that.
struct Shape {
  std::string name;
  std::int64_t nodes;
};

/// Given outright, or as the last of the Dimensions of a table of cells.
int nodes_per_element(pugi::xml_node topology) {
  if (const int given = topology.attribute("NodesPerElement").as_int(); given > 0) return given;
  if (!starts_with(xdmf_type_of(topology, ""), "poly")) return 0;
  const std::string_view shape = trim(topology.child("DataItem").attribute("Dimensions").value());
  const std::size_t space = shape.rfind(' ');
  if (space == std::string_view::npos) return 0;
  const int width = parse_number<int>(shape.substr(space + 1)).value_or(0);
  return width > 1 ? width : 0;
}

class TopologyReader {
 public:
  TopologyReader(const XdmfDocument& document, pugi::xml_node topology, Piece& piece)
      : document_(document), topology_(topology), piece_(piece) {}

  void read(const std::vector<double>& labels) {
    const Shape uniform{xdmf_type_of(topology_, ""), nodes_per_element(topology_)};
    const bool is_mixed = uniform.name == "mixed";
    ElementType type = is_mixed ? ElementType{} : type_of(uniform);
    read_numbers(type);
    const std::vector<double> order = numbers_in(path(), topology_.attribute("Order").value());
    const double offset = topology_.attribute("BaseOffset").as_double();
    std::vector<double> nodes;
    std::size_t cell = 0;
    for (; at_ < numbers_.size(); ++cell, ++piece_.cell_rows) {
      bool is_polyline = uniform.name == "polyline";
      if (is_mixed) {
        const Shape shape = next_shape();
        is_polyline = shape.name == "polyline";
        type = type_of(shape);
      }
      next_nodes(type.nodes, order, nodes);
      for (double& node : nodes) node -= offset;
      const auto label = cell < labels.size() ? std::optional(labels[cell]) : std::nullopt;
      is_polyline ? piece_.add_strip(2, nodes.data(), nodes.size(), label)
                  : piece_.add_cell(type, nodes.data(), label);
    }
    if (topology_.attribute("NumberOfElements").as_ullong(cell) != cell)
      refuse_file(path(), "the topology does not have NumberOfElements cells");
    if (!labels.empty() && labels.size() != cell)
      refuse_file(path(), "an array of labels does not have a value for each cell");
  }

 private:
  const std::string& path() const { return document_.path(); }

  /// Without a list of nodes, the cells take the points in turn.
  void read_numbers(const ElementType& type) {
    const pugi::xml_node item = document_.child(topology_, "DataItem");
    if (item || type.nodes == 0) {
      numbers_ = xdmf_numbers(document_, item);
    } else {
      numbers_.resize(piece_.points.size());
      std::iota(numbers_.begin(), numbers_.end(), topology_.attribute("BaseOffset").as_double());
    }
  }

  ElementType type_of(const Shape& shape) const {
    const bool is_countable = shape.nodes >= 0 && shape.nodes <= INT_MAX;
    if (const auto type =
            element_named(shape.name, is_countable ? static_cast<int>(shape.nodes) : 0);
        type && is_countable)
      return *type;
    refuse_file(path(), "the topology " + quote(shape.name) + " is not a list of known cells" +
                            (shape.name == "polygon" || shape.name == "polyhedron"
                                 ? "; cut general polygons and polyhedra into simplices"
                                 : ""));
  }

  /// In a mixed list each cell starts with its type. The first three then give their length.
  Shape next_shape() {
    static const std::map<std::int64_t, std::string> names{
        {1, "polyvertex"}, {2, "polyline"}, {3, "polygon"},  {4, "tri"},     {5, "quad"},
        {6, "tet"},        {7, "pyr"},      {8, "wedge"},    {9, "hex"},     {16, "polyhedron"},
        {34, "edge3"},     {35, "quad9"},   {36, "tri6"},    {37, "quad8"},  {38, "tet10"},
        {39, "pyr13"},     {40, "wedge15"}, {41, "wedge18"}, {48, "hex20"},  {49, "hex24"},
        {50, "hex27"},     {51, "hex64"},   {52, "hex125"},  {53, "hex216"}, {54, "hex343"},
        {55, "hex512"},    {56, "hex729"},  {57, "hex1000"}};
    const auto name = names.find(as_index(numbers_[at_++]));
    if (name == names.end() || at_ == numbers_.size()) {
      refuse_file(path(), "entry " + std::to_string(at_ - 1) +
                              " of the mixed topology is not a known cell");
    }
    return {name->second, name->first <= 3 ? as_index(numbers_[at_++]) : 0};
  }

  /// `order`, if it is not empty, says where in the list each of a cell's nodes is.
  void next_nodes(std::size_t count, const std::vector<double>& order, std::vector<double>& nodes) {
    if (count > numbers_.size() - at_)
      refuse_file(path(),
                  "the list of cells' nodes ends too soon, at entry " + std::to_string(at_));
    nodes.resize(count);
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t place = order.size() == count ? as_index(order[i]) : i;
      if (place >= count)
        refuse_file(path(), "the topology's Order names a node that is not there");
      nodes[i] = numbers_[at_ + place];
    }
    at_ += count;
  }

  const XdmfDocument& document_;
  pugi::xml_node topology_;
  Piece& piece_;
  std::vector<double> numbers_;
  std::size_t at_ = 0;
};

}  // namespace

std::vector<Point> xdmf_points(const XdmfDocument& document, pugi::xml_node geometry) {
  const std::string type = xdmf_type_of(geometry, "xyz");
  if (type == "x" || type == "xy" || type == "xyz") {
    return points_from(document.path(),
                       xdmf_numbers(document, document.child(geometry, "DataItem")), type.size());
  }
  const std::vector<pugi::xml_node> items = document.children(geometry, "DataItem");
  if ((type != "x_y" && type != "x_y_z") || items.empty() || items.size() > 3)
    refuse_file(document.path(), "the geometry " + quote(type) + " is not a list of points");
  std::vector<Point> points;
  for (std::size_t axis = 0; axis < items.size(); ++axis) {
    const std::vector<double> values = xdmf_numbers(document, items[axis]);
    if (axis == 0) points.resize(values.size());
    if (values.size() != points.size())
      refuse_file(document.path(), "the geometry's axes differ in length");
    for (std::size_t i = 0; i < values.size(); ++i) points[i][axis] = values[i];
  }
  return points;
}

std::optional<ElementType> xdmf_uniform_type(pugi::xml_node topology) {
  const std::string name = xdmf_type_of(topology, "");
  const int nodes = nodes_per_element(topology);
  return name == "polyline" && nodes > 2 ? std::nullopt : element_named(name, nodes);
}

void add_xdmf_cells(const XdmfDocument& document, pugi::xml_node topology,
                    const std::vector<double>& labels, Piece& piece) {
  TopologyReader(document, topology, piece).read(labels);
}

}  // namespace whittle
