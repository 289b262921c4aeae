#include "io/formats/xdmf_arrays.hpp"

#include <filesystem>
#include <fstream>
#include <numeric>

#include "io/binary_numbers.hpp"
#include "io/files.hpp"
#include "io/formats/arrays.hpp"
#include "io/hdf5.hpp"
#include "petsc/communication.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

/// An array in an HDF5 file. Whatever goes wrong is an InputError.
class Hdf5Array {
 public:
  Hdf5Array(const std::string& path, const std::string& name)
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

std::string setting(pugi::xml_node item, const char* name, const char* otherwise) {
  return lower_case(item.attribute(name).as_string(otherwise));
}

[[noreturn]] void refuse_item(const XdmfDocument& document, pugi::xml_node item,
                              const std::string& cause) {
  refuse_file(document.path(),
              "the DataItem at byte " + std::to_string(item.offset_debug()) + " " + cause);
}

std::vector<double> shape_of(const XdmfDocument& document, pugi::xml_node item) {
  return numbers_in(document.path(), item.attribute("Dimensions").value());
}

double product(const std::vector<double>& shape) {
  return std::accumulate(shape.begin(), shape.end(), 1.0, std::multiplies<>());
}

bool has_dimensions_for(const XdmfDocument& document, pugi::xml_node item, std::size_t count) {
  const std::vector<double> shape = shape_of(document, item);
  return shape.empty() || product(shape) == static_cast<double>(count);
}

bool is_plain(pugi::xml_node item) {
  return !item.child("DataItem");
}

/// The file and the array in it, from FILE:DATASET.
std::pair<std::string, std::string> hdf5_place(const XdmfDocument& document, pugi::xml_node item) {
  const std::string place = XdmfDocument::text_of(item);
  const std::size_t colon = place.rfind(':', place.find(":/"));
  if (colon == std::string::npos)
    refuse_file(document.path(), quote(place) + " is not FILE:DATASET");
  return {beside(document.path(), place.substr(0, colon)), place.substr(colon + 1)};
}

NumberType number_type_of(pugi::xml_node item) {
  const std::string name =
      setting(item, "NumberType", item.attribute("DataType").as_string("float"));
  const std::size_t size = item.attribute("Precision").as_uint(4);
  const std::map<std::string, NumberType> types{
      {"float", {'f', size}}, {"int", {'i', size}}, {"uint", {'u', size}}, {"short", {'i', 2}},
      {"ushort", {'u', 2}},   {"char", {'i', 1}},   {"uchar", {'u', 1}}};
  NumberType type = types.count(name) > 0 ? types.at(name) : NumberType{'?', 0};
  type.big_endian = setting(item, "Endian", "native") == "big";
  return type;
}

std::vector<double> binary_numbers(const XdmfDocument& document, pugi::xml_node item) {
  const NumberType type = number_type_of(item);
  const std::vector<double> shape = shape_of(document, item);
  if (!type.is_known() || shape.empty())
    refuse_item(document, item, "needs Dimensions, and a known NumberType and Precision");
  if (setting(item, "Compression", "raw") != "raw")
    refuse_item(document, item, "is compressed; save it raw, or in HDF5");

  const std::string path = beside(document.path(), XdmfDocument::text_of(item));
  std::error_code error;
  const std::uintmax_t length = std::filesystem::file_size(path, error);
  const std::uintmax_t start = item.attribute("Seek").as_ullong();
  const auto count = static_cast<std::uintmax_t>(as_index(product(shape)));
  if (error || start > length || count > (length - start) / type.size)
    refuse_file(path,
                "this file is missing, or shorter than " + quote_path(document.path()) + " says");
  std::string bytes(count * type.size, '\0');
  if (!std::ifstream(path, std::ios::binary)
           .seekg(static_cast<std::streamoff>(start))
           .read(bytes.data(), static_cast<std::streamsize>(bytes.size())))
    refuse_file(path, "this file cannot be read");
  return type.read_all(bytes);
}

std::vector<double> plain_numbers(const XdmfDocument& document, pugi::xml_node item) {
  const std::string format = setting(item, "Format", "xml");
  if (!is_plain(item) || (format != "xml" && format != "binary" && format != "hdf"))
    refuse_item(document, item, "is not an array in XML, HDF or Binary, or a HyperSlab of one");
  std::vector<double> numbers;
  if (format == "hdf") {
    const auto [path, name] = hdf5_place(document, item);
    numbers = Hdf5Array(path, name).all();
  } else {
    numbers = format == "xml" ? numbers_in(document.path(), item.text().get())
                              : binary_numbers(document, item);
  }
  if (has_dimensions_for(document, item, numbers.size())) return numbers;
  refuse_item(
      document, item,
      "has " + std::to_string(numbers.size()) + " numbers, which its Dimensions do not give");
}

/// Its first DataItem has a start, a stride and a count for each axis of its second.
std::vector<double> hyperslab_numbers(const XdmfDocument& document, pugi::xml_node item) {
  const std::vector<pugi::xml_node> parts = document.children(item, "DataItem");
  if (parts.size() != 2) refuse_item(document, item, "is a HyperSlab without its two DataItems");
  const std::vector<double> choice = plain_numbers(document, parts[0]);
  const std::vector<double> shape = shape_of(document, parts[1]);
  const std::vector<double> whole = plain_numbers(document, parts[1]);
  const std::size_t axes = shape.size();
  if (axes == 0 || choice.size() != 3 * axes || whole.empty())
    refuse_item(document, item, "is a HyperSlab without a start, stride and count for each axis");

  std::vector<double> places{0};
  for (std::size_t axis = 0; axis < axes; ++axis) {
    const double start = choice[axis];
    const double stride = choice[axes + axis];
    const double count = choice[2 * axes + axis];
    if (!(start >= 0 && stride >= 1 && count >= 1 && start + stride * (count - 1) < shape[axis] &&
          count * static_cast<double>(places.size()) <= static_cast<double>(whole.size())))
      refuse_item(document, item, "is a HyperSlab that reaches beyond its array");
    std::vector<double> finer;
    for (const double place : places) {
      for (std::int64_t i = 0; i < as_index(count); ++i)
        finer.push_back(place * shape[axis] + start + stride * static_cast<double>(i));
    }
    places = std::move(finer);
  }
  for (double& place : places)
    place = whole[std::min<std::size_t>(as_index(place), whole.size() - 1)];
  return places;
}

}  // namespace

std::vector<double> xdmf_numbers(const XdmfDocument& document, pugi::xml_node item) {
  if (!item) refuse_file(document.path(), "a DataItem is missing");
  return setting(item, "ItemType", item.attribute("Type").value()) == "hyperslab"
             ? hyperslab_numbers(document, item)
             : plain_numbers(document, item);
}

std::optional<std::vector<double>> xdmf_share_of(const XdmfDocument& document, pugi::xml_node item,
                                                 int width, int part, int parts) {
  if (!is_plain(item) || setting(item, "Format", "xml") != "hdf") return std::nullopt;
  const auto [path, name] = hdf5_place(document, item);
  const Hdf5Array array(path, name);
  return has_dimensions_for(document, item, array.count()) ? array.share(width, part, parts)
                                                           : std::nullopt;
}

std::optional<std::string> heavy_file_of(const XdmfDocument& document, pugi::xml_node item) {
  const std::string format = is_plain(item) ? setting(item, "Format", "xml") : "";
  if (format == "hdf") return hdf5_place(document, item).first;
  if (format == "binary") return beside(document.path(), XdmfDocument::text_of(item));
  return std::nullopt;
}

}  // namespace whittle
