#include "io/csv.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "io/files.hpp"
#include "petsc/text.hpp"
#include "whittle/error.hpp"

namespace whittle {
namespace {

using Fields = std::vector<std::string>;

struct Line {
  std::size_t number;
  std::string_view text;
};

std::string from_utf16(std::string_view bytes, bool big_endian) {
  std::string text;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
    const unsigned code = static_cast<unsigned char>(bytes[big_endian ? i : i + 1]) << 8U |
                          static_cast<unsigned char>(bytes[big_endian ? i + 1 : i]);
    if (code >= 0x800) {
      text += static_cast<char>(0xE0 | code >> 12);
      text += static_cast<char>(0x80 | (code >> 6 & 0x3F));
    } else if (code >= 0x80) {
      text += static_cast<char>(0xC0 | code >> 6);
    }
    text += static_cast<char>(code < 0x80 ? code : 0x80 | (code & 0x3F));
  }
  return text;
}

std::string decoded(const std::string& bytes) {
  if (starts_with(bytes, "\xEF\xBB\xBF")) return bytes.substr(3);
  if (starts_with(bytes, "\xFF\xFE")) return from_utf16(bytes.substr(2), false);
  if (starts_with(bytes, "\xFE\xFF")) return from_utf16(bytes.substr(2), true);
  if (bytes.size() > 1 && (bytes[0] == 0 || bytes[1] == 0)) return from_utf16(bytes, bytes[0] == 0);
  return bytes;
}

std::vector<Line> lines_with_content(std::string_view text) {
  std::vector<Line> lines;
  for (std::size_t start = 0, number = 1; start < text.size(); ++number) {
    const std::size_t end = std::min(text.find_first_of("\r\n", start), text.size());
    const std::string_view line = text.substr(start, end - start);
    const std::string_view content = trim(line, " \t,;\"");
    if (!content.empty() && content.front() != '#') lines.push_back({number, line});
    start = end + (text.substr(end, 2) == "\r\n" ? 2 : 1);
  }
  return lines;
}

Fields fields_of(std::string_view line, char separator) {
  if (separator == ' ') line = trim(line);
  Fields fields(1);
  bool quoted = false;
  for (const char character : line) {
    if (character == '"') {
      quoted = !quoted;
    } else if (character != separator || quoted) {
      fields.back() += character;
    } else if (separator != ' ' || !fields.back().empty()) {
      fields.emplace_back();
    }
  }
  for (std::string& field : fields) field = std::string(trim(field));
  return fields;
}

std::optional<double> number_in(std::string field) {
  std::replace(field.begin(), field.end(), ',', '.');
  return parse_number<double>(field);
}

bool has_number(const Fields& fields) {
  return std::any_of(fields.begin(), fields.end(),
                     [](const std::string& field) { return number_in(field).has_value(); });
}

/// The first separator that splits the middle line into several fields, with a number among them.
char separator_of(const std::vector<Line>& lines) {
  for (const char separator : {'\t', ';', ',', ' '}) {
    const Fields fields = fields_of(lines[lines.size() / 2].text, separator);
    if (fields.size() > 1 && has_number(fields)) return separator;
  }
  return '\t';
}

void append(Table::Column& column, const std::string& field, std::size_t line) {
  const std::optional<double> number = number_in(field);
  column.values.push_back(number.value_or(NAN));
  if (std::isfinite(column.values.back()) || !column.fault.empty()) return;
  column.fault = "line " + std::to_string(line) + ": " + quote(field) + " is not a finite number";
}

}  // namespace

Table read_csv(const std::string& path) {
  const std::string text = decoded(read_file(path));
  const std::vector<Line> lines = lines_with_content(text);
  if (lines.empty()) throw InputError(quote_path(path) + " has no rows");
  const char separator = separator_of(lines);
  const std::size_t width = fields_of(lines[lines.size() / 2].text, separator).size();

  Table table{path, std::vector<Table::Column>(width)};
  for (const Line& line : lines) {
    const Fields fields = fields_of(line.text, separator);
    const bool above_data = table.columns.front().values.empty();
    if (above_data && !has_number(fields)) {
      for (std::size_t i = 0; i < width; ++i) {
        table.columns[i].name = i < fields.size() ? lower_case(fields[i]) : "";
      }
    } else if (fields.size() == width) {
      for (std::size_t i = 0; i < width; ++i) append(table.columns[i], fields[i], line.number);
    } else if (!above_data || number_in(fields.front())) {
      throw InputError(quote_path(path) + ", line " + std::to_string(line.number) + ": found " +
                       std::to_string(fields.size()) + " fields where other rows have " +
                       std::to_string(width));
    }
  }
  return table;
}

}  // namespace whittle
