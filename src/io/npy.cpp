#include "io/npy.hpp"

#include <cstdint>
#include <numeric>

#include "io/files.hpp"
#include "io/scanner.hpp"
#include "petsc/error.hpp"

namespace whittle {
namespace {

constexpr std::size_t longest_header = 1'000'000;

/// A Python dictionary with the keys descr, fortran_order and shape.
class Header {
 public:
  explicit Header(Scanner& in) : in_(in) {
    if (in.next_is("PK")) in.fail("this is an archive of arrays; save one with numpy.save");
    if (in.bytes(6) != "\x93NUMPY") in.fail("this is not a NumPy file");
    const std::size_t length =
        in.bytes(2).front() == 1 ? in.binary<std::uint16_t>() : in.binary<std::uint32_t>();
    if (length > longest_header) in.fail("the header is longer than a megabyte");
    text_ = in.bytes(length);
    std::replace(text_.begin(), text_.end(), '"', '\'');
  }

  bool is_fortran_order() const { return starts_with(value_of("fortran_order"), "True"); }

  /// Rows and columns. Further axes of length 1 are dropped.
  std::array<std::size_t, 2> shape() const {
    std::vector<std::size_t> axes;
    for (const std::string& word : split(enclosed(value_of("shape"), ')'), ',')) {
      if (!trim(word).empty())
        axes.push_back(parse_number<std::size_t>(trim(word, " L")).value_or(0));
    }
    if (axes.size() > 2) axes.erase(std::remove(axes.begin(), axes.end(), 1), axes.end());
    if (axes.size() > 2 || std::count(axes.begin(), axes.end(), 0) > 0)
      in_.fail("the array must have one or two axes, and some entries");
    axes.resize(2, 1);
    return {axes[0], axes[1]};
  }

  struct Field {
    std::string name;
    NumberType type;
  };

  /// A plain array has one, without a name.
  std::vector<Field> fields() const {
    const std::string_view description = value_of("descr");
    if (!starts_with(description, "[")) return {{"", type_named(enclosed(description, '\''))}};
    // Split at its quotes, [('x', '<f8'), ('y', '<f8')] has four parts for each field.
    const std::vector<std::string> parts = split(enclosed(description, ']'), '\'');
    std::vector<Field> result;
    for (std::size_t i = 1; i < parts.size(); i += 4) {
      if (i + 3 >= parts.size() || trim(parts[i + 1]) != "," || !starts_with(parts[i + 3], ")"))
        in_.fail("the fields of a record must not be arrays or records themselves");
      result.push_back({lower_case(parts[i]), type_named(parts[i + 2])});
    }
    if (result.empty()) in_.fail("the records have no fields");
    return result;
  }

 private:
  std::string_view value_of(const std::string& key) const {
    const std::size_t colon = text_.find(':', text_.find("'" + key + "'"));
    if (colon == std::string::npos) in_.fail("the header has no " + key);
    return trim(std::string_view(text_).substr(colon + 1));
  }

  std::string_view enclosed(std::string_view text, char close) const {
    const std::size_t end = text.find(close, 1);
    if (end == std::string_view::npos) in_.fail("the header is damaged");
    return text.substr(1, end - 1);
  }

  /// From a name such as "<f8". Only its size matters if it is no number.
  NumberType type_named(std::string_view name) const {
    const std::string_view type = trim(name, "<>|=");
    const char kind = type.empty() ? '?' : type.front();
    const std::size_t size =
        type.empty() ? 0 : parse_number<std::uint16_t>(type.substr(1)).value_or(0);
    if (kind == 'c') in_.fail("the array is complex; save its real part");
    if (size == 0) in_.fail("the type " + quote(name) + " is not known; save float64");
    return {kind == 'b' ? 'u' : kind, kind == 'U' ? 4 * size : size, starts_with(name, ">")};
  }

  const Scanner& in_;
  std::string text_;
};

std::vector<Table::Column> record_columns(const std::vector<Header::Field>& fields,
                                          std::string_view bytes, std::size_t record_size) {
  std::vector<Table::Column> columns;
  std::size_t offset = 0;
  for (const auto& [name, type] : fields) {
    if (type.is_known()) {
      Table::Column& column = columns.emplace_back(Table::Column{name, {}, {}, {}});
      for (std::size_t at = offset; at < bytes.size(); at += record_size)
        column.values.push_back(type.read(&bytes[at]));
    }
    offset += type.size;
  }
  return columns;
}

/// Whether the array's rows are the table's rows, rather than its columns.
bool is_upright(const std::string& path, const std::array<std::size_t, 2>& shape,
                std::size_t width) {
  const auto [rows, columns] = shape;
  if (width == 0) return rows > columns;
  if (columns == 1) return rows != width;
  if (rows >= columns || rows < width) return true;
  if (rows > width) {
    warn(PETSC_COMM_SELF, quote_path(path) + " is " + std::to_string(rows) + " by " +
                              std::to_string(columns) + ", and is read as " +
                              std::to_string(columns) +
                              " points with a column of the array for each");
  }
  return false;
}

}  // namespace

Table read_npy(const std::string& path, const TableRequest& request) {
  Scanner in(path);
  const Header header(in);
  const std::vector<Header::Field> fields = header.fields();
  const auto [rows, columns] = header.shape();
  std::size_t size = 0;
  for (const Header::Field& field : fields) size += field.type.size;
  if (rows > in.remaining() / size / columns) in.fail("the file is shorter than its header says");
  Table table{path, record_columns(fields, in.bytes(rows * columns * size), size), {}};
  if (table.columns.empty()) in.fail("the array's type is not a known number; save float64");

  if (!table.has_header()) {
    const std::vector<double> entries = std::move(table.columns.front().values);
    const bool upright = is_upright(path, {rows, columns}, request.width);
    const bool runs_down = upright == header.is_fortran_order();
    const std::size_t width = upright ? columns : rows;
    table.columns.assign(width, {});
    for (std::size_t i = 0; i < entries.size(); ++i)
      table.columns[runs_down ? i / (entries.size() / width) : i % width].values.push_back(
          entries[i]);
  }
  table.lines.resize(table.columns.front().values.size());
  std::iota(table.lines.begin(), table.lines.end(), 1);
  for (Table::Column& column : table.columns) column.note_gaps();
  return table;
}

}  // namespace whittle
