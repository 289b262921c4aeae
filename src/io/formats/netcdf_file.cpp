#include "io/formats/netcdf_file.hpp"

#include <netcdf.h>

#include <filesystem>

#include "io/formats/arrays.hpp"
#include "io/formats/netcdf_header.hpp"
#include "support/text.hpp"

namespace whittle {

NetcdfFile::NetcdfFile(std::string path) : path_(std::move(path)) {
  require_sound_netcdf_header(path_);
  // Absolute, so that netCDF cannot take the name for an address to fetch.
  require(nc_open(std::filesystem::absolute(path_).lexically_normal().c_str(), NC_NOWRITE, &id_),
          "its header");
}

NetcdfFile::~NetcdfFile() {
  nc_close(id_);
}

bool NetcdfFile::is_whole() const {
  int format = 0;
  nc_inq_format(id_, &format);
  // The classic formats read zeros beyond the end of a truncated file.
  const bool compressible = format == NC_FORMAT_NETCDF4 || format == NC_FORMAT_NETCDF4_CLASSIC;
  double bytes = 0;
  for (int variable = 0; variable < array_count(); ++variable) {
    nc_type type = NC_NAT;
    std::size_t size = 0;
    nc_inq_vartype(id_, variable, &type);
    nc_inq_type(id_, type, nullptr, &size);
    const auto [rows, width] = shape_of(variable);
    bytes += static_cast<double>(size) * static_cast<double>(rows) * static_cast<double>(width);
  }
  return bytes <= static_cast<double>(std::filesystem::file_size(path_) *
                                      (compressible ? most_numbers_per_byte : 1));
}

std::vector<std::size_t> NetcdfFile::numbered(const std::string& stem) const {
  std::vector<std::size_t> found;
  for (int variable = 0; variable < array_count(); ++variable) {
    std::array<char, NC_MAX_NAME + 1> letters{};
    nc_inq_varname(id_, variable, letters.data());
    const std::string_view name = letters.data();
    if (!starts_with(name, stem)) continue;
    const std::size_t number = parse_number<std::size_t>(name.substr(stem.size())).value_or(0);
    if (number > 0) found.push_back(number);
  }
  std::sort(found.begin(), found.end());
  return found;
}

template <class Entry>
std::vector<Entry> NetcdfFile::entries(const std::string& name,
                                       int (*get)(int, int, Entry*)) const {
  if (!has(name)) return {};
  const auto [rows, width] = shape_of(find(name));
  std::vector<Entry> result(rows * width);
  if (!result.empty()) require(get(id_, find(name), result.data()), name);
  return result;
}

std::vector<double> NetcdfFile::numbers(const std::string& name) const {
  return entries<double>(name, &nc_get_var_double);
}

std::string NetcdfFile::row_of_text(const std::string& name, std::size_t row) const {
  const std::vector<char> letters = entries<char>(name, &nc_get_var_text);
  if (letters.empty() || row >= letters.size() / width(name)) return {};
  const std::string padded(&letters[row * width(name)], width(name));
  return std::string(trim(padded.c_str()));
}

std::string NetcdfFile::attribute(const std::string& name, const char* key) const {
  std::size_t length = 0;
  require(nc_inq_attlen(id_, find(name), key, &length), name + "'s " + key);
  std::string text(length, '\0');
  require(nc_get_att_text(id_, find(name), key, text.data()), name + "'s " + key);
  return text.substr(0, text.find('\0'));
}

void NetcdfFile::require(int status, const std::string& what) const {
  if (status != NC_NOERR)
    refuse_file(path_, "cannot read " + what + " as ExodusII (" + nc_strerror(status) + ")");
}

int NetcdfFile::array_count() const {
  int count = 0;
  nc_inq_nvars(id_, &count);
  return count;
}

int NetcdfFile::find(const std::string& name) const {
  int variable = 0;
  return nc_inq_varid(id_, name.c_str(), &variable) == NC_NOERR ? variable : -2;
}

std::pair<std::size_t, std::size_t> NetcdfFile::shape_of(int variable) const {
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

}  // namespace whittle
