#pragma once

#include <string>
#include <utility>
#include <vector>

namespace whittle {

/// The named arrays of a netCDF file. Whatever goes wrong is an InputError.
class NetcdfFile {
 public:
  explicit NetcdfFile(std::string path);
  NetcdfFile(const NetcdfFile&) = delete;
  NetcdfFile& operator=(const NetcdfFile&) = delete;
  ~NetcdfFile();

  /// Whether the file is long enough for the arrays that it declares.
  bool is_whole() const;
  bool has(const std::string& name) const { return find(name) >= 0; }

  /// The numbers N, in rising order, for which there is an array named `stem` followed by N.
  std::vector<std::size_t> numbered(const std::string& stem) const;

  /// An array's last dimension.
  std::size_t width(const std::string& name) const { return shape_of(find(name)).second; }

  /// Empty if there is no such array.
  std::vector<double> numbers(const std::string& name) const;
  std::string row_of_text(const std::string& name, std::size_t row) const;
  std::string attribute(const std::string& name, const char* key) const;

 private:
  void require(int status, const std::string& what) const;
  int array_count() const;
  int find(const std::string& name) const;

  /// The product of the leading dimensions, and the last.
  std::pair<std::size_t, std::size_t> shape_of(int variable) const;

  template <class Entry>
  std::vector<Entry> entries(const std::string& name, int (*get)(int, int, Entry*)) const;

  std::string path_;
  int id_ = -1;
};

}  // namespace whittle
