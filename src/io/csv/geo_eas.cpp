#include "io/csv/geo_eas.hpp"

#include "io/csv/numbers.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

std::string_view first_word(std::string_view text) {
  text = trim(text, " \t\"");
  return text.substr(0, text.find_first_of(" \t,;\""));
}

/// Units or a description may follow, in a column of their own. A spreadsheet adds separators.
std::string name_in(std::string_view text) {
  text = trim(text, " \t,;\"");
  return std::string(trim(text.substr(0, std::min(text.find("  "), text.find('\t'))), " ,;\""));
}

/// GSLIB may put a grid's sizes after the count.
std::optional<GeoEasHeader> header_counted_at(const std::vector<Record>& records, std::size_t at) {
  const std::size_t count = parse_number<std::size_t>(first_word(records[at].text)).value_or(0);
  if (count == 0 || count >= records.size() - at - 1) return std::nullopt;
  GeoEasHeader header{{}, at + 1 + count};
  for (std::size_t i = at + 1; i < header.records; ++i) {
    const std::string_view word = first_word(records[i].text);
    // "Na" is a likely name for one column among several.
    if (is_number(word) || (count == 1 && marks_gap(word))) return std::nullopt;
    header.names.push_back(name_in(records[i].text));
  }
  // An ordinary table may have a title that starts with a number, or a column of text.
  const Dialect dialect = dialect_of(records);
  for (std::size_t i = at + 1; i < header.records && dialect.width > 1; ++i) {
    const Fields fields = fields_of(records[i].text, dialect.separator);
    const bool is_full = fields.size() == dialect.width && !fields[1].empty();
    if (is_full && (count_numbers(fields) > 0 || dialect.width != count)) return std::nullopt;
  }
  return header;
}

}  // namespace

std::optional<GeoEasHeader> geo_eas_header(const std::vector<Record>& records) {
  // The title may be blank, or have gained some lines.
  constexpr std::size_t most_title_lines = 5;
  for (std::size_t at = 0; at <= most_title_lines && at < records.size(); ++at) {
    if (records[at].is_comment) continue;
    if (auto header = header_counted_at(records, at)) return header;
    if (at > 0 && is_number(first_word(records[at].text))) break;
  }
  return std::nullopt;
}

}  // namespace whittle
