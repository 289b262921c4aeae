// ExodusII is a set of named netCDF arrays. Blocks and side sets become labels.
#include <netcdf.h>

#include <climits>
#include <filesystem>

#include "io/files.hpp"
#include "io/formats/arrays.hpp"
#include "io/formats/formats.hpp"
#include "io/formats/netcdf_header.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

class NetcdfFile {
 public:
  explicit NetcdfFile(std::string path) : path_(std::move(path)) {
    require_sound_netcdf_header(path_);
    // Absolute, so that netCDF cannot take the name for an address to fetch.
    require(nc_open(std::filesystem::absolute(path_).lexically_normal().c_str(), NC_NOWRITE, &id_),
            "its header");
    int format = 0;
    int count = 0;
    nc_inq_format(id_, &format);
    nc_inq_nvars(id_, &count);
    // The classic formats read zeros beyond the end of a truncated file.
    const bool compressible = format == NC_FORMAT_NETCDF4 || format == NC_FORMAT_NETCDF4_CLASSIC;
    double bytes = 0;
    for (int variable = 0; variable < count; ++variable) {
      nc_type type = NC_NAT;
      std::size_t size = 0;
      nc_inq_vartype(id_, variable, &type);
      nc_inq_type(id_, type, nullptr, &size);
      const auto [rows, width] = shape_of(variable);
      bytes += static_cast<double>(size) * static_cast<double>(rows) * static_cast<double>(width);
    }
    is_whole_ = bytes <= static_cast<double>(std::filesystem::file_size(path_) *
                                             (compressible ? most_numbers_per_byte : 1));
  }
  NetcdfFile(const NetcdfFile&) = delete;
  NetcdfFile& operator=(const NetcdfFile&) = delete;
  ~NetcdfFile() { nc_close(id_); }

  bool is_whole() const { return is_whole_; }
  bool has(const std::string& name) const { return find(name) >= 0; }
  std::size_t width(const std::string& name) const { return shape_of(find(name)).second; }

  /// Empty if there is no such array.
  std::vector<double> numbers(const std::string& name) const {
    return entries<double>(name, &nc_get_var_double);
  }

  std::string row_of_text(const std::string& name, std::size_t row) const {
    const std::vector<char> letters = entries<char>(name, &nc_get_var_text);
    if (letters.empty() || (row + 1) * width(name) > letters.size()) return {};
    const std::string padded(&letters[row * width(name)], width(name));
    return std::string(trim(padded.c_str()));
  }

  std::string attribute(const std::string& name, const char* key) const {
    std::size_t length = 0;
    require(nc_inq_attlen(id_, find(name), key, &length), name + "'s " + key);
    std::string text(length, '\0');
    require(nc_get_att_text(id_, find(name), key, text.data()), name + "'s " + key);
    return text.substr(0, text.find('\0'));
  }

 private:
  void require(int status, const std::string& what) const {
    if (status != NC_NOERR)
      refuse_file(path_, "cannot read " + what + " as ExodusII (" + nc_strerror(status) + ")");
  }

  int find(const std::string& name) const {
    int variable = 0;
    return nc_inq_varid(id_, name.c_str(), &variable) == NC_NOERR ? variable : -2;
  }

  /// The product of the leading dimensions, and the last.
  std::pair<std::size_t, std::size_t> shape_of(int variable) const {
    int rank = 0;
    nc_inq_varndims(id_, variable, &rank);
    std::vector<int> dimensions(rank);
    nc_inq_vardimid(id_, variable, dimensions.data());
    std::pair<std::size_t, std::size_t> shape{1, 1};
    for (const int dimension : dimensions) {
      shape.first *= shape.second;
      nc_inq_dimlen(id_, dimension, &shape.second);
    }
    return shape;
  }

  template <class Entry>
  std::vector<Entry> entries(const std::string& name, int (*get)(int, int, Entry*)) const {
    if (!has(name)) return {};
    const auto [rows, width] = shape_of(find(name));
    std::vector<Entry> result(rows * width);
    if (!result.empty()) require(get(id_, find(name), result.data()), name);
    return result;
  }

  std::string path_;
  int id_ = -1;
  bool is_whole_ = false;
};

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

class ExodusReader {
 public:
  explicit ExodusReader(const std::string& path) : file_(path), builder_(quote_path(path)) {}

  MeshData read() {
    if (!file_.is_whole())
      builder_.fail("the file is shorter than its header says; it may have been truncated");
    read_nodes();
    for (std::size_t block = 1; file_.has("connect" + std::to_string(block)); ++block)
      read_block(block);
    for (std::size_t set = 1; file_.has("elem_ss" + std::to_string(set)); ++set) read_side_set(set);
    return std::move(builder_).build();
  }

 private:
  struct Element {
    ElementType type;
    std::array<std::int64_t, 8> tags;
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

  /// Its number, with its name noted.
  int group(const std::string& kind, std::size_t index, int dimension) {
    const std::vector<double> numbers = file_.numbers(kind + "_prop1");
    const auto number =
        static_cast<int>(index <= numbers.size() ? as_index(numbers[index - 1]) % INT_MAX : index);
    builder_.name_group(dimension, number, file_.row_of_text(kind + "_names", index - 1));
    return number;
  }

  void read_block(std::size_t block) {
    const std::string name = "connect" + std::to_string(block);
    const std::vector<double> nodes = file_.numbers(name);
    const std::string shape = file_.attribute(name, "elem_type");
    const std::optional<ElementType> type =
        element_named(shape, static_cast<int>(file_.width(name) % INT_MAX));
    if (!type)
      builder_.fail("block " + std::to_string(block) + " has the unknown element type " +
                    quote(shape));
    const std::vector<int> groups{group("eb", block, type->dimension)};
    for (std::size_t first = 0; first + type->nodes <= nodes.size(); first += type->nodes) {
      Element& element = elements_.emplace_back(Element{*type, {}});
      for (int i = 0; i < type->corners; ++i) {
        const auto node = static_cast<std::size_t>(as_index(nodes[first + i] - 1));
        if (node >= tags_.size())
          builder_.fail("element " + std::to_string(elements_.size()) +
                        " uses a node that is not there");
        element.tags[i] = tags_[node];
      }
      builder_.add_element(*type, element.tags.data(), groups);
    }
  }

  void read_side_set(std::size_t set) {
    const std::vector<double> cells = file_.numbers("elem_ss" + std::to_string(set));
    const std::vector<double> sides = file_.numbers("side_ss" + std::to_string(set));
    std::vector<int> groups;
    for (std::size_t i = 0; i < std::min(cells.size(), sides.size()); ++i) {
      const auto cell = static_cast<std::size_t>(as_index(cells[i] - 1));
      if (cell >= elements_.size())
        builder_.fail("side set " + std::to_string(set) + " uses an element that is not there");
      const auto& [type, tags] = elements_[cell];
      // A shell's first two sides are its faces.
      const auto side = static_cast<std::size_t>(
          as_index(sides[i] - (type.dimension == 2 && space_dimension_ == 3 ? 3 : 1)));
      const std::vector<std::vector<int>> all = sides_of(type);
      if (side >= all.size()) continue;
      if (groups.empty()) groups = {group("ss", set, type.dimension - 1)};
      std::vector<std::int64_t> corners;
      for (const int corner : all[side]) corners.push_back(tags[corner]);
      const auto count = static_cast<int>(corners.size());
      builder_.add_element({type.dimension - 1, count, count}, corners.data(), groups);
    }
  }

  NetcdfFile file_;
  MeshBuilder builder_;
  std::size_t space_dimension_ = 0;
  std::vector<std::int64_t> tags_;
  std::vector<Element> elements_;
};

}  // namespace

MeshData read_exodus(const std::string& path) {
  return ExodusReader(path).read();
}

}  // namespace whittle
