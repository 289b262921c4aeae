#include "io/formats/xdmf_file.hpp"

#include <filesystem>
#include <numeric>

#include "io/files.hpp"
#include "io/hdf5.hpp"
#include "petsc/communication.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

constexpr std::string_view spaces = " \t\r\n";

/// An array in an HDF5 file. Whatever goes wrong is an InputError.
class HeavyArray {
 public:
  HeavyArray(const std::string& path, const std::string& name)
      : path_(path), name_(name), file_(H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT)) {
    if (!file_.valid()) refuse_file(path, "this HDF5 file is missing, truncated or damaged");
    const hssize_t count = H5Sget_simple_extent_npoints(space_);
    const std::uintmax_t stored =
        std::min<std::uintmax_t>(H5Dget_storage_size(dataset_), std::filesystem::file_size(path));
    require(count >= 0 && static_cast<std::size_t>(count) <= most_numbers_per_byte * stored);
    count_ = count;
  }

  hsize_t count() const { return count_; }

  std::vector<double> all() const {
    std::vector<double> numbers(count_);
    require(H5Dread(dataset_, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, numbers.data()) >=
            0);
    return numbers;
  }

  /// The array must be flat, or have rows of this width.
  std::optional<std::vector<double>> share(hsize_t width, int part, int parts) const {
    std::array<hsize_t, H5S_MAX_RANK> shape{};
    const int axes = H5Sget_simple_extent_dims(space_, shape.data(), nullptr);
    if (count_ % width != 0 || (axes != 1 && (axes != 2 || shape[1] != width))) return std::nullopt;
    const hsize_t first = share_start(count_ / width, part, parts);
    const hsize_t rows = share_start(count_ / width, part + 1, parts) - first;
    const hsize_t step = axes == 1 ? width : 1;
    const std::array<hsize_t, 2> start{first * step, 0};
    const std::array<hsize_t, 2> extent{rows * step, width};
    std::vector<double> numbers(rows * width);
    if (rows == 0) return numbers;
    const Hdf5Object own(H5Screate_simple(axes, extent.data(), nullptr));
    require(H5Sselect_hyperslab(space_, H5S_SELECT_SET, start.data(), nullptr, extent.data(),
                                nullptr) >= 0 &&
            H5Dread(dataset_, H5T_NATIVE_DOUBLE, own, space_, H5P_DEFAULT, numbers.data()) >= 0);
    return numbers;
  }

 private:
  void require(bool success) const {
    if (!success) refuse_file(path_, "the array " + quote(name_) + " is missing or damaged");
  }

  std::string path_;
  std::string name_;
  Hdf5Object::Quiet quiet_;
  Hdf5Object file_;
  Hdf5Object dataset_{H5Dopen2(file_, name_.c_str(), H5P_DEFAULT)};
  Hdf5Object space_{H5Dget_space(dataset_)};
  hsize_t count_ = 0;
};

bool is_heavy(pugi::xml_node item) {
  return lower_case(item.attribute("Format").value()) == "hdf";
}

}  // namespace

XdmfFile::XdmfFile(const std::string& path)
    : path_(path), document_(parse_xml(path, read_file(path))) {}

pugi::xml_node XdmfFile::grid() const {
  const pugi::xml_node found = document_.select_node("/Xdmf//Grid[Topology and Geometry]").node();
  if (!found) refuse_file(path_, "this is not XDMF with a Grid that has a Topology and a Geometry");
  return found;
}

pugi::xml_node XdmfFile::label_array() const {
  return grid().find_child([](pugi::xml_node node) {
    return node.attribute("Center").value() == std::string("Cell") &&
           is_label_array(node.attribute("Name").value());
  });
}

std::vector<pugi::xml_node> XdmfFile::scalar_attributes(const std::string& centre) const {
  std::vector<pugi::xml_node> attributes;
  for (const pugi::xpath_node& found : document_.select_nodes("//Grid/Attribute")) {
    if (found.node().attribute("Center").as_string("Node") == centre &&
        xdmf_type_of(found.node(), "scalar") == "scalar")
      attributes.push_back(found.node());
  }
  return attributes;
}

std::vector<double> XdmfFile::numbers(pugi::xml_node item) const {
  item = resolved(item);
  const std::optional<Dataset> dataset = dataset_of(item);
  std::vector<double> values = dataset ? HeavyArray(dataset->path, dataset->name).all()
                                       : numbers_in(path_, item.text().get());
  if (has_dimensions_for(item, values.size())) return values;
  refuse_file(path_, "the DataItem at byte " + std::to_string(item.offset_debug()) + " has " +
                         std::to_string(values.size()) +
                         " numbers, which its Dimensions do not give");
}

std::optional<std::vector<double>> XdmfFile::share_of(pugi::xml_node item, int width, int part,
                                                      int parts) const {
  item = resolved(item);
  const std::optional<Dataset> dataset = dataset_of(item);
  if (!dataset) return std::nullopt;
  const HeavyArray array(dataset->path, dataset->name);
  return has_dimensions_for(item, array.count()) ? array.share(width, part, parts) : std::nullopt;
}

std::vector<std::string> XdmfFile::heavy_files() const {
  std::vector<std::string> paths;
  for (const pugi::xpath_node& found :
       document_.select_nodes("//DataItem[not(@Reference or DataItem)]")) {
    if (!is_heavy(found.node())) continue;
    const std::string path = dataset_of(found.node())->path;
    if (std::count(paths.begin(), paths.end(), path) == 0) paths.push_back(path);
  }
  return paths;
}

std::optional<XdmfFile::Dataset> XdmfFile::dataset_of(pugi::xml_node item) const {
  const bool is_text = lower_case(item.attribute("Format").as_string("xml")) == "xml";
  if (!item || (!is_text && !is_heavy(item)) || item.child("DataItem"))
    refuse_file(path_, "a DataItem is missing, or is not a plain array in XML or HDF");
  if (is_text) return std::nullopt;
  const std::string place = with_entities(std::string(trim(item.text().get(), spaces)));
  const std::size_t colon = place.rfind(':', place.find(":/"));
  if (colon == std::string::npos) refuse_file(path_, quote(place) + " is not FILE:DATASET");
  return Dataset{std::filesystem::path(path_).parent_path() / place.substr(0, colon),
                 place.substr(colon + 1)};
}

bool XdmfFile::has_dimensions_for(pugi::xml_node item, std::size_t count) const {
  const std::vector<double> shape = numbers_in(path_, item.attribute("Dimensions").value());
  return shape.empty() || std::accumulate(shape.begin(), shape.end(), 1.0, std::multiplies<>()) ==
                              static_cast<double>(count);
}

pugi::xml_node XdmfFile::resolved(pugi::xml_node item) const {
  const std::string reference = item.attribute("Reference").value();
  if (reference.empty()) return item;
  try {
    return document_.select_node(reference == "XML" ? item.text().get() : reference.c_str()).node();
  } catch (const pugi::xpath_exception&) {
    refuse_file(path_, "a DataItem's Reference is not a path");
  }
}

/// PETSc names its HDF5 file by an entity of the document type.
std::string XdmfFile::with_entities(const std::string& text) const {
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

std::string xdmf_type_of(pugi::xml_node node, const char* otherwise) {
  const std::string name = node.name() + std::string("Type");
  return lower_case(
      node.attribute(name.c_str()).as_string(node.attribute("Type").as_string(otherwise)));
}

}  // namespace whittle
