// PETSc 3.18's reader refuses ordinary files (version "2", no $Entities), keeps unused nodes and
// flattens surfaces, so the format is read here.
#include <climits>
#include <utility>

#include "io/files.hpp"
#include "io/formats/formats.hpp"
#include "io/formats/gmsh_elements.hpp"
#include "io/formats/mesh_builder.hpp"
#include "io/scanner.hpp"

namespace whittle {
namespace {

class GmshReader {
 public:
  explicit GmshReader(const std::string& path)
      : in_(path),
        builder_(quote_path(path), [this](const std::string& cause) { in_.fail(cause); }) {}

  MeshData read() {
    while (!in_.at_end()) read_section();
    return std::move(builder_).build();
  }

 private:
  enum class Version { unknown, two, four, four_one };

  void read_section() {
    const std::string name(in_.word());
    if (version_ == Version::unknown && name != "$MeshFormat" && name != "$Comments") {
      in_.fail(
          "this is not a Gmsh mesh of format 2 or 4, which starts with $MeshFormat; other meshes "
          "must end in .xdmf, .vtu, .xml or .exo");
    }
    if (name.front() != '$') in_.fail("expected a section, and found " + quote(name));
    const std::string end = "$End" + name.substr(1);
    in_.rest_of_line();
    if (name == "$MeshFormat") {
      read_format();
    } else if (name == "$PhysicalNames") {
      read_names();
    } else if (name == "$Entities" && version_ != Version::two) {
      read_entities(false);
    } else if (name == "$PartitionedEntities") {
      read_partitioned_entities();
    } else if (name == "$Nodes") {
      version_ == Version::two ? read_node_list(false) : read_node_blocks();
    } else if (name == "$ParametricNodes") {
      read_node_list(true);
    } else if (name == "$Elements") {
      version_ == Version::two ? read_element_list() : read_element_blocks();
    } else if (name == "$Periodic") {
      read_periodic();
    } else {
      return in_.skip_past(end);
    }
    const std::string_view found = in_.word();
    if (found != end) in_.fail("expected " + end + ", and found " + quote(found));
  }

  void read_format() {
    const auto version = in_.text<double>();
    if (!(version >= 2 && version < 3) && version != 4 && version != 4.1) {
      in_.fail("format " + to_text(version) + " is not known; save the mesh as 2.2 or 4.1");
    }
    version_ = version < 3 ? Version::two : version == 4 ? Version::four : Version::four_one;
    binary_ = in_.text<int>() != 0;
    short_sizes_ = in_.text<int>() == 4 && version_ == Version::four_one;
    in_.rest_of_line();
    if (binary_ && in_.binary<std::int32_t>() != 1) in_.swap_bytes();
  }

  /// Format 2.0 gives no dimension, so that a name belongs to every group with its number.
  void read_names() {
    for (auto left = in_.text<std::int64_t>(); left > 0; --left) {
      const int first = in_.text<int>();
      const bool has_dimension = in_.at_end() || !in_.next_is("\"");
      const int number = group_number(has_dimension ? in_.text<int>() : first);
      const std::string name(trim(in_.rest_of_line(), "\""));
      for (int dimension = 0; dimension < 4; ++dimension) {
        if (!has_dimension || dimension == first) builder_.name_group(dimension, number, name);
      }
    }
  }

  void read_partitioned_entities() {
    size();
    for (std::int64_t ghosts = count(); ghosts > 0; --ghosts) skip_integers(2);
    read_entities(true);
  }

  void read_entities(bool partitioned) {
    const std::array<std::int64_t, 4> counts{count(), count(), count(), count()};
    for (int dimension = 0; dimension < 4; ++dimension) {
      for (std::int64_t left = counts[dimension]; left > 0; --left)
        read_entity(dimension, partitioned);
    }
  }

  void read_entity(int dimension, bool partitioned) {
    std::vector<int>& groups = groups_of_[{dimension, integer()}];
    int parent_dimension = dimension;
    if (partitioned) {
      parent_dimension = integer();
      integer();
      skip_integers(count());
    }
    skip_reals(dimension == 0 && version_ == Version::four_one ? 3 : 6);
    groups.clear();
    for (std::int64_t left = count(); left > 0; --left) groups.push_back(group_number(integer()));
    // The interface between two partitions repeats the groups of the entity that it cuts.
    if (parent_dimension != dimension) groups.clear();
    if (dimension > 0) skip_integers(count());
  }

  /// The sign of a physical tag is only a direction.
  static int group_number(int tag) { return tag == INT_MIN ? INT_MAX : std::abs(tag); }

  void read_node_list(bool parametric) {
    for (std::int64_t left = line_with_count(); left > 0; --left) {
      read_node(tag());
      if (!parametric) continue;
      const int dimension = integer();
      integer();
      skip_reals(dimension < 3 ? dimension : 0);
    }
  }

  void read_node_blocks() {
    for (std::int64_t blocks = block_count(); blocks > 0; --blocks) {
      const int dimension = entity().first;
      const int parameters = integer() != 0 ? dimension : 0;
      const std::int64_t nodes = count();
      std::vector<std::int64_t> tags;
      while (version_ == Version::four_one && static_cast<std::int64_t>(tags.size()) < nodes) {
        tags.push_back(tag());
      }
      for (std::int64_t node = 0; node < nodes; ++node) {
        read_node(tags.empty() ? tag() : tags[node]);
        skip_reals(parameters);
      }
    }
  }

  void read_node(std::int64_t node) { builder_.add_node(node, {real(), real(), real()}); }

  void read_periodic() {
    // Before format 4.1 this section is text, even in a binary file.
    const bool binary = std::exchange(binary_, binary_ && version_ == Version::four_one);
    for (std::int64_t links = count(); links > 0; --links) {
      skip_integers(3);
      if (version_ == Version::four_one) {
        skip_reals(static_cast<int>(count() % 17));
      } else if (!in_.at_end() && in_.next_is("Affine")) {
        in_.rest_of_line();
      }
      for (std::int64_t pairs = count(); pairs > 0; --pairs) {
        const std::int64_t image = size();
        builder_.identify(image, size());
      }
    }
    binary_ = binary;
  }

  void read_element_list() {
    std::vector<int> groups;
    const auto read_rest = [&](const ElementType& type, int tags) {
      groups.clear();
      for (int i = 0; i < tags; ++i) {
        const int value = integer();
        if (i == 0 && value != 0) groups.push_back(group_number(value));
      }
      read_element(type, groups);
    };
    for (std::int64_t left = line_with_count(); left > 0;) {
      if (!binary_) tag();
      const ElementType type = element_type();
      const int run = binary_ ? integer() : 1;
      const int tags = integer();
      if (run < 1 || run > left) in_.fail("there are more elements than the header says");
      for (int i = 0; i < run; ++i, --left) {
        if (binary_) tag();
        read_rest(type, tags);
      }
    }
  }

  void read_element_blocks() {
    for (std::int64_t blocks = block_count(); blocks > 0; --blocks) {
      const std::vector<int>& groups = groups_of_[entity()];
      const ElementType type = element_type();
      for (std::int64_t left = count(); left > 0; --left) {
        tag();
        read_element(type, groups);
      }
    }
  }

  void read_element(const ElementType& type, const std::vector<int>& groups) {
    tags_.resize(type.nodes);
    for (std::int64_t& node : tags_) node = tag();
    builder_.add_element(type, tags_.data(), groups);
  }

  ElementType element_type() {
    const int number = integer();
    const std::optional<ElementType> type = gmsh_element_type(number);
    if (!type) in_.fail("element type " + std::to_string(number) + " is not known");
    return *type;
  }

  /// The dimension and the tag.
  std::pair<int, int> entity() {
    const int first = integer();
    const int second = integer();
    return version_ == Version::four ? std::pair(second, first) : std::pair(first, second);
  }

  std::int64_t block_count() {
    const std::int64_t blocks = count();
    count();
    for (int i = 0; i < 2 && version_ == Version::four_one; ++i) size();
    return blocks;
  }

  std::int64_t line_with_count() {
    const std::int64_t items = plausible(in_.text<std::int64_t>());
    in_.rest_of_line();
    return items;
  }

  std::int64_t plausible(std::int64_t items) const {
    if (items < 0 || static_cast<std::size_t>(items) > in_.remaining()) {
      in_.fail("the file is too short for " + std::to_string(items) +
               " items; it may have been truncated");
    }
    return items;
  }

  template <class Number>
  Number number() {
    return binary_ ? in_.binary<Number>() : in_.text<Number>();
  }
  int integer() { return number<std::int32_t>(); }
  double real() { return number<double>(); }
  std::int64_t size() { return binary_ && short_sizes_ ? integer() : number<std::int64_t>(); }
  std::int64_t count() { return plausible(size()); }
  std::int64_t tag() { return binary_ && version_ != Version::four_one ? integer() : size(); }
  void skip_integers(std::int64_t integers) {
    for (; integers > 0; --integers) integer();
  }
  void skip_reals(int reals) {
    // Gmsh rounds the bounds of an empty entity to a number just beyond the largest double.
    for (int i = 0; i < reals; ++i) binary_ ? in_.bytes(sizeof(double)) : in_.word();
  }

  Scanner in_;
  MeshBuilder builder_;
  Version version_ = Version::unknown;
  bool binary_ = false;
  bool short_sizes_ = false;
  std::vector<std::int64_t> tags_;
  std::map<std::pair<int, int>, std::vector<int>> groups_of_;
};

}  // namespace

MeshData read_gmsh(const std::string& path) {
  return GmshReader(path).read();
}

}  // namespace whittle
