// ExodusII is a set of named netCDF arrays. Blocks and side sets become labels. One that is empty
// has no arrays, but keeps its place in the numbering.
#include <climits>
#include <set>

#include "io/files.hpp"
#include "io/formats/arrays.hpp"
#include "io/formats/formats.hpp"
#include "io/formats/netcdf_file.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

/// The corners of each side, in the numbering of the Exodus manual less one.
std::vector<std::vector<int>> sides_of(const ElementType& type) {
  if (type.dimension == 1) return {{0}, {1}};
  if (type.corners == 3) return {{0, 1}, {1, 2}, {2, 0}};
  if (type.dimension == 2) return {{0, 1}, {1, 2}, {2, 3}, {3, 0}};
  if (type.corners == 4) return {{0, 1, 3}, {1, 2, 3}, {0, 3, 2}, {0, 2, 1}};
  if (type.corners == 5) return {{0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {0, 4, 3}, {0, 3, 2, 1}};
  if (type.corners == 6) return {{0, 1, 4, 3}, {1, 2, 5, 4}, {0, 3, 5, 2}, {0, 2, 1}, {3, 4, 5}};
  if (type.corners == 8)
    return {{0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {0, 4, 7, 3}, {0, 3, 2, 1}, {4, 5, 6, 7}};
  return {};
}

bool starts_with_any(const std::string& name, std::initializer_list<const char*> starts) {
  return std::any_of(starts.begin(), starts.end(),
                     [&](const char* start) { return starts_with(name, start); });
}

struct Block {
  std::size_t index;  ///< From 1.
  std::string shape;  ///< In lower case.
  int nodes;
  ElementType type = {};

  bool is_shell() const { return starts_with_any(shape, {"shell", "trishell"}); }
};

/// In a plane of ordinary cells, a shell of three nodes is a curved line.
std::optional<ElementType> type_of(const Block& block, bool among_plane_cells) {
  const int nodes = block.nodes;
  if (starts_with_any(block.shape, {"sphere", "circle", "point", "particle", "node", "super"}))
    return ElementType{0, 1, nodes};
  if (starts_with_any(block.shape, {"bar", "beam", "truss", "rod", "line", "spring"}))
    return element_named("edge", nodes);
  if (!starts_with(block.shape, "shell")) return element_named(block.shape, nodes);
  if (nodes == 2 || (nodes == 3 && among_plane_cells)) return element_named("edge", nodes);
  return element_named(nodes == 3 || nodes == 6 || nodes == 7 ? "tri" : "quad", nodes);
}

class ExodusReader {
 public:
  explicit ExodusReader(const std::string& path) : file_(path), builder_(quote_path(path)) {}

  MeshData read() {
    if (!file_.is_whole())
      builder_.fail("the file is shorter than its header says; it may have been truncated");
    read_nodes();
    find_blocks();
    for (const std::size_t set : file_.numbered("elem_ss")) side_set_ids_.insert(id_of("ss", set));
    for (const Block& block : blocks_) read_block(block);
    std::vector<std::pair<std::size_t, std::vector<Side>>> sets;
    for (const std::size_t set : file_.numbered("elem_ss")) sets.emplace_back(set, sides_in(set));
    const bool triangles_are_shells = space_dimension_ == 3 && !has_plane_numbering(sets);
    for (const auto& [set, sides] : sets) add_side_set(set, sides, triangles_are_shells);
    return std::move(builder_).build();
  }

 private:
  struct Element {
    const Block* block;
    std::array<std::int64_t, 8> tags;

    bool is_plain_triangle() const { return block->type.corners == 3 && !block->is_shell(); }

    std::pair<std::int64_t, std::int64_t> triangle_edge(std::int64_t edge) const {
      return std::minmax(tags[edge], tags[(edge + 1) % 3]);
    }
  };

  struct Side {
    const Element* element;
    std::int64_t number;  ///< From 1.
  };

  void read_nodes() {
    std::vector<double> coordinates = file_.numbers("coord");
    for (const char* name : {"coordx", "coordy", "coordz"}) {
      const std::vector<double> axis = file_.numbers(name);
      coordinates.insert(coordinates.end(), axis.begin(), axis.end());
    }
    if (coordinates.empty()) builder_.fail("this is not an ExodusII mesh: it has no coordinates");
    const std::size_t count =
        std::max<std::size_t>(file_.width(file_.has("coord") ? "coord" : "coordx"), 1);
    const std::vector<double> numbers = file_.numbers("node_num_map");
    space_dimension_ = std::min<std::size_t>(coordinates.size() / count, 3);
    for (std::size_t node = 0; node < count; ++node) {
      Point point{};
      for (std::size_t axis = 0; axis < space_dimension_; ++axis)
        point[axis] = coordinates[axis * count + node];
      tags_.push_back(numbers.size() == count ? as_index(numbers[node])
                                              : static_cast<std::int64_t>(node) + 1);
      builder_.add_node(tags_.back(), point);
    }
  }

  int id_of(const std::string& kind, std::size_t index) const {
    const std::vector<double> ids = file_.numbers(kind + "_prop1");
    return static_cast<int>(index <= ids.size() ? as_index(ids[index - 1]) % INT_MAX : index);
  }

  void find_blocks() {
    for (const std::size_t index : file_.numbered("connect")) {
      const std::string name = "connect" + std::to_string(index);
      blocks_.push_back({index, lower_case(trim(file_.attribute(name, "elem_type"))),
                         std::max(static_cast<int>(file_.width(name) % INT_MAX), 1)});
    }
    const bool has_plane_cells =
        space_dimension_ == 2 &&
        std::any_of(blocks_.begin(), blocks_.end(), [](const Block& block) {
          return starts_with_any(block.shape, {"quad", "tri"}) && !block.is_shell();
        });
    for (Block& block : blocks_) {
      const std::optional<ElementType> type = type_of(block, has_plane_cells);
      if (!type)
        builder_.fail("block " + std::to_string(block.index) + " has the unknown element type " +
                      quote(block.shape));
      block.type = *type;
      dimension_ = std::max(dimension_, type->dimension);
    }
    if (!file_.numbered("facconn").empty())
      builder_.fail("it has a block of general polyhedra; cut them into simplices");
  }

  /// Blocks and side sets are numbered apart, but a block of facets joins the boundary's labels.
  int label_of(const Block& block) {
    int label = id_of("eb", block.index);
    if (block.type.dimension == dimension_ - 1) {
      while (!side_set_ids_.insert(label).second) label = (label + 1) % INT_MAX;
    }
    builder_.name_group(block.type.dimension, label,
                        file_.row_of_text("eb_names", block.index - 1));
    return label;
  }

  void read_block(const Block& block) {
    const std::vector<double> nodes = file_.numbers("connect" + std::to_string(block.index));
    const std::vector<int> groups{label_of(block)};
    for (std::size_t first = 0; first + block.nodes <= nodes.size(); first += block.nodes) {
      Element& element = elements_.emplace_back(Element{&block, {}});
      for (int i = 0; i < block.type.corners; ++i) {
        const auto node = static_cast<std::size_t>(as_index(nodes[first + i] - 1));
        if (node >= tags_.size())
          builder_.fail("element " + std::to_string(elements_.size()) +
                        " uses a node that is not there");
        element.tags[i] = tags_[node];
      }
      if (block.type.dimension > 0 || dimension_ == 1)
        builder_.add_element(block.type, element.tags.data(), groups);
    }
  }

  std::vector<Side> sides_in(std::size_t set) const {
    const std::vector<double> cells = file_.numbers("elem_ss" + std::to_string(set));
    const std::vector<double> numbers = file_.numbers("side_ss" + std::to_string(set));
    std::vector<Side> sides;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const auto cell = static_cast<std::size_t>(as_index(cells[i] - 1));
      if (cell >= elements_.size() || i >= numbers.size() || as_index(numbers[i]) < 1)
        builder_.fail("side set " + std::to_string(set) + " uses a side that is not there");
      sides.push_back({&elements_[cell], as_index(numbers[i])});
    }
    return sides;
  }

  /// The manual makes a triangle with three coordinates a shell, but libMesh and others number its
  /// edges from 1 all the same. That shows in sides that lie on the boundary only when so numbered.
  bool has_plane_numbering(
      const std::vector<std::pair<std::size_t, std::vector<Side>>>& sets) const {
    if (dimension_ != 2 || sets.empty()) return false;
    std::map<std::pair<std::int64_t, std::int64_t>, int> uses;
    for (const Element& element : elements_) {
      const int corners = element.block->type.dimension == 2 ? element.block->type.corners : 0;
      for (int i = 0; i < corners; ++i)
        ++uses[std::minmax(element.tags[i], element.tags[(i + 1) % corners])];
    }
    bool has_evidence = false;
    for (const auto& set : sets) {
      bool fits_plane = true;
      bool fits_shell = true;
      for (const auto& [element, number] : set.second) {
        if (!element->is_plain_triangle()) continue;
        if (number > 3) return false;
        fits_plane = fits_plane && uses[element->triangle_edge(number - 1)] == 1;
        fits_shell = fits_shell && number == 3 && uses[element->triangle_edge(0)] == 1;
      }
      has_evidence = has_evidence || (fits_plane && !fits_shell);
    }
    return has_evidence;
  }

  void add_side_set(std::size_t set, const std::vector<Side>& sides, bool triangles_are_shells) {
    const std::vector<int> groups{id_of("ss", set)};
    builder_.name_group(dimension_ - 1, groups[0], file_.row_of_text("ss_names", set - 1));
    for (const auto& [element, number] : sides) {
      const ElementType& type = element->block->type;
      // A shell's first two sides are its faces, and so are those of a line in a plane.
      const bool is_shell = element->block->is_shell() || type.dimension < dimension_ ||
                            (triangles_are_shells && element->is_plain_triangle());
      const std::int64_t faces = is_shell && dimension_ > 1 ? 2 : 0;
      if (number <= faces && type.dimension == dimension_ - 1)
        builder_.add_element(type, element->tags.data(), groups);
      if (number <= faces || type.dimension != dimension_) continue;

      const std::vector<std::vector<int>> all = sides_of(type);
      if (static_cast<std::size_t>(number - faces) > all.size()) {
        builder_.fail("side set " + std::to_string(set) + " uses side " + std::to_string(number) +
                      " of a " + quote(element->block->shape) + ", which has no such side");
      }
      std::vector<std::int64_t> corners;
      for (const int corner : all[number - faces - 1]) corners.push_back(element->tags[corner]);
      const auto count = static_cast<int>(corners.size());
      builder_.add_element({dimension_ - 1, count, count}, corners.data(), groups);
    }
  }

  NetcdfFile file_;
  MeshBuilder builder_;
  std::size_t space_dimension_ = 0;
  int dimension_ = 0;
  std::vector<std::int64_t> tags_;
  std::vector<Block> blocks_;
  std::vector<Element> elements_;
  std::set<int> side_set_ids_;
};

}  // namespace

MeshData read_exodus(const std::string& path) {
  return ExodusReader(path).read();
}

}  // namespace whittle
