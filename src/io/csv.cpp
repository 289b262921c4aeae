#include "io/csv.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "io/files.hpp"
#include "support/text.hpp"
#include "whittle/error.hpp"

namespace whittle {
namespace {

using Fields = std::vector<std::string>;

struct Line {
  std::size_t number;
  std::string_view text;
  bool is_comment;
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

/// A quoted field may hold line breaks. A quote within a field, as for inches, starts nothing.
std::size_t end_of_record(std::string_view text, std::size_t start) {
  for (std::size_t at = start; at < text.size(); ++at) {
    if (text[at] == '\r' || text[at] == '\n') return at;
    const bool opens =
        text[at] == '"' &&
        (at == start || std::string_view(",;\t").find(text[at - 1]) != std::string_view::npos);
    if (opens && text.find('"', at + 1) != std::string_view::npos) at = text.find('"', at + 1);
  }
  return text.size();
}

std::vector<Line> lines_with_content(std::string_view text) {
  std::vector<Line> lines;
  for (std::size_t start = 0, number = 1; start < text.size(); ++number) {
    const std::size_t end = end_of_record(text, start);
    const std::string_view line = text.substr(start, end - start);
    const std::string_view content = trim(line, " \t,;\"\x1A");
    const bool comment = starts_with(content, "#") && !starts_with(content, "#N/A");
    if (!content.empty()) lines.push_back({number, comment ? trim(line, "# ") : line, comment});
    number += std::count(line.begin(), line.end(), '\n');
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
  constexpr std::string_view minus_sign = "\xE2\x88\x92";
  if (starts_with(field, minus_sign)) field.replace(0, minus_sign.size(), "-");
  std::replace(field.begin(), field.end(), ',', '.');
  return parse_number<double>(field);
}

bool marks_gap(const std::string& field) {
  static const std::set<std::string> marks{"", "na", "n/a", "#n/a", "nan", "null", "none", "-"};
  return marks.count(lower_case(field)) > 0;
}

std::size_t count_numbers(const Fields& fields) {
  return std::count_if(fields.begin(), fields.end(),
                       [](const std::string& field) { return number_in(field).has_value(); });
}

struct Dialect {
  char separator = '\t';
  std::size_t width = 1;
};

/// The separator that gives the most numbers, and the fewest fields of text, in the later lines.
Dialect dialect_of(const std::vector<Line>& lines) {
  constexpr std::size_t most_lines = 50;
  Dialect best;
  double best_share = -1;
  for (const char separator : {'\t', ';', ',', ' '}) {
    std::map<std::size_t, int> widths;
    double numbers = 0;
    double fields = 0;
    for (std::size_t i = lines.size() - std::min(most_lines, (lines.size() + 1) / 2);
         i < lines.size(); ++i) {
      const Fields own = fields_of(lines[i].text, separator);
      if (lines[i].is_comment || count_numbers(own) == 0) continue;
      ++widths[own.size()];
      numbers += static_cast<double>(count_numbers(own));
      fields += static_cast<double>(own.size());
    }
    const auto usual =
        std::max_element(widths.begin(), widths.end(),
                         [](const auto& a, const auto& b) { return a.second < b.second; });
    if (widths.empty() || usual->first == 1) continue;
    if (numbers / fields > best_share) best = {separator, usual->first};
    best_share = std::max(best_share, numbers / fields);
    if (separator == '\t' || separator == ';') break;  // Neither occurs by accident.
  }
  return best;
}

class TableBuilder {
 public:
  TableBuilder(const std::string& path, const Dialect& dialect)
      : table_{path, std::vector<Table::Column>(dialect.width), {}},
        dialect_(dialect),
        commas_(dialect.width) {}

  void add(const Line& line) {
    Fields fields = fields_of(line.text, dialect_.separator);
    while (fields.size() > dialect_.width && fields.back().empty()) fields.pop_back();
    const bool above_data = table_.rows() == 0;
    const bool only_gaps = std::all_of(fields.begin(), fields.end(), &marks_gap);
    if (above_data && count_numbers(fields) == 0 && !only_gaps)
      return offer_header(std::move(fields));
    if (line.is_comment) return;
    if (fields.size() == dialect_.width) {
      table_.lines.push_back(line.number);
      for (std::size_t i = 0; i < fields.size(); ++i) append(i, fields[i], line.number);
    } else if (!above_data || (table_.has_header() && number_in(fields.front()))) {
      throw InputError(quote_path(table_.path) + ", line " + std::to_string(line.number) +
                       ": found " + std::to_string(fields.size()) +
                       " fields where other rows have " + std::to_string(dialect_.width));
    }
  }

  Table finish() {
    if (table_.rows() == 0) throw InputError(quote_path(table_.path) + " has no rows of numbers");
    for (std::size_t i = 0; i < commas_.size(); ++i) {
      std::string& fault = table_.columns[i].fault;
      if (!has_point_ || commas_[i].empty() || !fault.empty()) continue;
      fault = commas_[i] +
              " has a comma where other numbers have a decimal point; save the file without "
              "separators of thousands";
    }
    return std::move(table_);
  }

 private:
  /// Of several lines of text, the header is the last of those with the most names.
  void offer_header(Fields names) {
    if (names.size() + 1 == dialect_.width && names.size() > 1)
      names.insert(names.begin(), "");  // R's row names.
    const auto named = static_cast<std::size_t>(std::count_if(
        names.begin(), names.end(), [](const std::string& name) { return !name.empty(); }));
    if (names.size() != dialect_.width || named < header_names_) return;
    header_names_ = named;
    for (std::size_t i = 0; i < names.size(); ++i) table_.columns[i].name = lower_case(names[i]);
  }

  void append(std::size_t index, const std::string& field, std::size_t line) {
    const auto cited = [&] { return "line " + std::to_string(line) + ": " + quote(field); };
    Table::Column& column = table_.columns[index];
    const double number = number_in(field).value_or(NAN);
    column.values.push_back(std::isfinite(number) ? number : NAN);
    if (std::isfinite(number)) {
      has_point_ = has_point_ || field.find('.') != std::string::npos;
      if (field.find(',') != std::string::npos && commas_[index].empty()) commas_[index] = cited();
      return;
    }
    std::string& trouble = marks_gap(field) ? column.gap : column.fault;
    if (trouble.empty()) trouble = cited() + " is not a finite number";
  }

  Table table_;
  Dialect dialect_;
  std::size_t header_names_ = 0;
  bool has_point_ = false;
  std::vector<std::string> commas_;  ///< About each column's first number with a comma.
};

}  // namespace

Table read_csv(const std::string& path) {
  const std::string text = decoded(read_file(path));
  const std::vector<Line> lines = lines_with_content(text);
  TableBuilder builder(path, dialect_of(lines));
  for (const Line& line : lines) builder.add(line);
  return builder.finish();
}

}  // namespace whittle
