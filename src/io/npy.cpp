#include "io/npy.hpp"

#include <cmath>
#include <cstdint>
#include <map>
#include <numeric>

#include "io/scanner.hpp"

namespace whittle {
namespace {

/// The text between two delimiters that follows a key of the header's dictionary.
std::string entry(const Scanner& in, const std::string& header, const std::string& key, char open,
                  char close) {
  const std::size_t found = header.find("'" + key + "'");
  const std::size_t start =
      found == std::string::npos ? found : header.find(open, found + key.size() + 2);
  const std::size_t end = start == std::string::npos ? start : header.find(close, start + 1);
  if (end == std::string::npos) in.fail("the header has no " + key);
  return header.substr(start + 1, end - start - 1);
}

std::array<std::size_t, 2> shape_in(const Scanner& in, const std::string& header) {
  std::vector<std::size_t> shape;
  for (const std::string& word : split(entry(in, header, "shape", '(', ')'), ',')) {
    if (!trim(word).empty()) shape.push_back(parse_number<std::size_t>(trim(word)).value_or(0));
  }
  if (shape.size() == 1) shape.push_back(1);
  if (shape.size() != 2 || shape[0] == 0 || shape[1] == 0) {
    in.fail("the array must have one or two axes, and some entries");
  }
  if (shape[0] > in.remaining() / shape[1]) in.fail("the file is shorter than its header says");
  return {shape[0], shape[1]};
}

template <class Number>
double read_as_double(Scanner& in) {
  return static_cast<double>(in.binary<Number>());
}

}  // namespace

Table read_npy(const std::string& path) {
  Scanner in(path);
  if (in.bytes(6) != "\x93NUMPY") in.fail("this is not a NumPy file");
  const bool short_header = in.bytes(2).front() == 1;
  const std::string header(
      in.bytes(short_header ? in.binary<std::uint16_t>() : in.binary<std::uint32_t>()));

  const std::map<std::string, double (*)(Scanner&)> readers{{"f8", &read_as_double<double>},
                                                            {"f4", &read_as_double<float>},
                                                            {"i8", &read_as_double<std::int64_t>},
                                                            {"i4", &read_as_double<std::int32_t>}};
  const std::string type = entry(in, header, "descr", '\'', '\'');
  const auto reader = type.empty() ? readers.end() : readers.find(type.substr(1));
  if (reader == readers.end()) in.fail("the type " + quote(type) + " is not known; save float64");
  if (type.front() == '>') in.swap_bytes();

  std::array<std::size_t, 2> shape = shape_in(in, header);
  if (trim(entry(in, header, "fortran_order", ':', ',')) == "True") std::swap(shape[0], shape[1]);
  const bool tall = shape[0] > shape[1];
  Table table{path, std::vector<Table::Column>(std::min(shape[0], shape[1])),
              std::vector<std::size_t>(std::max(shape[0], shape[1]))};
  std::iota(table.lines.begin(), table.lines.end(), 1);
  for (std::size_t i = 0; i < shape[0] * shape[1]; ++i) {
    Table::Column& column = table.columns[tall ? i % shape[1] : i / shape[1]];
    column.values.push_back(reader->second(in));
    std::string& trouble = std::isnan(column.values.back()) ? column.gap : column.fault;
    if (std::isfinite(column.values.back()) || !trouble.empty()) continue;
    trouble = "entry " + std::to_string(column.values.size() - 1) + ": " +
              to_text(column.values.back()) + " is not a finite number";
  }
  return table;
}

}  // namespace whittle
