#include "io/csv/records.hpp"

#include <algorithm>
#include <map>

#include "io/csv/numbers.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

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

bool is_rule(std::string_view line) {
  const auto has = [&](const char* part) { return line.find(part) != std::string_view::npos; };
  return line.find_first_not_of("|+:-= \t") == std::string_view::npos &&
         (has("---") || has("===") || has(":-") || has("-:") || has("-|-"));
}

bool is_several_numbers(const std::string& field) {
  const Fields words = fields_of(field, ' ');
  return words.size() > 1 && count_numbers(words) == words.size() && !is_number(field);
}

/// Whether the text above the first numbers has a name for each column.
bool has_header(const std::vector<Record>& records, const Dialect& dialect) {
  for (const Record& record : records) {
    const Fields fields = fields_of(record.text, dialect.separator);
    if (fields.size() == dialect.width && !(record.is_comment && count_numbers(fields) > 0))
      return count_numbers(fields) == 0;
  }
  return false;
}

}  // namespace

std::vector<Record> records_of(std::string_view text) {
  std::vector<Record> records;
  bool follows_blank = false;
  for (std::size_t start = 0, number = 1; start < text.size(); ++number) {
    const std::size_t end = end_of_record(text, start);
    const std::string_view line = text.substr(start, end - start);
    const std::string_view content = trim(line, " \t,;|\"\x1A");
    const bool comment = starts_with(content, "#") && !starts_with(content, "#N/A") &&
                         !is_spreadsheet_error(content);
    if (!content.empty() && !is_rule(line))
      records.push_back({number, comment ? trim(line, "# ") : line, comment, follows_blank});
    follows_blank = content.empty() || (follows_blank && comment);
    number += std::count(line.begin(), line.end(), '\n');
    start = end + (text.substr(end, 2) == "\r\n" ? 2 : 1);
  }
  return records;
}

Fields fields_of(std::string_view record, char separator) {
  if (separator == ' ' || separator == '|') record = trim(record);
  if (separator == '|' && record.size() > 1 && record.front() == '|')
    record = record.substr(1, record.size() - (record.back() == '|' ? 2 : 1));
  Fields fields(1);
  bool quoted = false;
  for (const char character : record) {
    const bool separates = character == separator || (separator == ' ' && character == '\t');
    if (character == '"') {
      quoted = !quoted;
    } else if (!separates || quoted) {
      fields.back() += character;
    } else if (fields.size() > most_table_columns) {
      break;
    } else if (separator != ' ' || !fields.back().empty()) {
      fields.emplace_back();
    }
  }
  for (std::string& field : fields) {
    const std::string_view content = unpadded(field);
    // In Markdown a field may be bold or code.
    field = std::string(separator == '|' ? trim(content, "*`") : content);
  }
  return fields;
}

std::size_t count_numbers(const Fields& fields) {
  return std::count_if(fields.begin(), fields.end(), &is_number);
}

Dialect dialect_of(const std::vector<Record>& records) {
  constexpr std::size_t most_records = 50;
  const std::size_t first = records.size() - std::min(most_records, (records.size() + 1) / 2);
  Dialect best;
  double best_score = -1;
  for (const char separator : {'\t', ';', '|', ',', ' '}) {
    std::map<std::size_t, int> widths;
    double numbers = 0;
    double fields = 0;
    bool hides_numbers = false;
    for (std::size_t i = first; i < records.size(); ++i) {
      const Fields own = fields_of(records[i].text, separator);
      if (records[i].is_comment || count_numbers(own) == 0) continue;
      ++widths[own.size()];
      // A space within a number is more likely to separate two.
      for (const std::string& field : own)
        numbers += !is_number(field) ? 0 : field.find(' ') == std::string::npos ? 1 : 0.8;
      hides_numbers = hides_numbers || std::any_of(own.begin(), own.end(), &is_several_numbers);
      fields += static_cast<double>(own.size());
    }
    const auto usual =
        std::max_element(widths.begin(), widths.end(),
                         [](const auto& a, const auto& b) { return a.second < b.second; });
    if (widths.empty() || usual->first == 1) continue;
    const Dialect dialect{separator, usual->first};
    const double score = numbers / fields + (has_header(records, dialect) ? 0.25 : 0);
    if (score > best_score) best = dialect;
    best_score = std::max(best_score, score);
    // Neither occurs by accident, but tabs may be mixed with spaces.
    if (separator == ';' || (separator == '\t' && !hides_numbers)) break;
  }
  return best;
}

}  // namespace whittle
