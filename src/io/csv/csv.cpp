#include "io/csv/csv.hpp"

#include <algorithm>

#include "io/csv/geo_eas.hpp"
#include "io/csv/numbers.hpp"
#include "io/csv/records.hpp"
#include "io/files.hpp"
#include "io/text_file.hpp"
#include "support/text.hpp"
#include "whittle/error.hpp"

namespace whittle {
namespace {

constexpr std::uintmax_t most_megabytes = 8000;

class TableBuilder {
 public:
  /// With `names`, the records are all rows.
  TableBuilder(const std::string& path, const Dialect& dialect, const TableRequest& request,
               Fields names)
      : table_{path, {}, {}},
        dialect_(dialect),
        request_(request),
        numbers_(dialect.width, dialect.separator),
        texts_(dialect.width),
        seeks_header_(names.empty()),
        names_(std::move(names)) {}

  void add(const Record& record) {
    Fields fields = fields_of(record.text, dialect_.separator);
    while (fields.size() > dialect_.width && fields.back().empty()) fields.pop_back();
    const bool above_data = seeks_header_ && table_.rows() == 0;
    const bool is_text = count_numbers(fields) == 0;
    const auto is_gap = [&](const std::string& field) { return is_missing(field); };
    if (above_data && is_text && !std::all_of(fields.begin(), fields.end(), is_gap))
      return offer_header(std::move(fields));
    if (above_data && fields.size() > 1 && fields == Fields(fields.size(), "-"))
      return;  // No units.
    const bool is_prose = dialect_.separator == '|' && fields.size() == 1;
    if (record.is_comment || is_prose || (is_text && repeats_header(fields))) return;
    if (fields.size() == dialect_.width) return add_row(record, std::move(fields));
    if (above_data && (names_.empty() || !is_number(fields.front()))) return;
    throw InputError(quote_path(table_.path) + ", line " + std::to_string(record.line) +
                     ": found " + std::to_string(fields.size()) + " fields where " +
                     (seeks_header_ ? "other rows have " : "the Geo-EAS header names ") +
                     std::to_string(dialect_.width));
  }

  Table finish() && {
    if (table_.rows() == 0) throw InputError(quote_path(table_.path) + " has no rows of numbers");
    table_.columns = std::move(numbers_).finish();
    for (std::size_t i = 0; i < table_.columns.size(); ++i) {
      if (!names_.empty()) table_.columns[i].name = lower_case(names_[i]);
      table_.columns[i].texts = std::move(texts_[i]);
    }
    return std::move(table_);
  }

 private:
  static std::size_t count_named(const Fields& names) {
    return names.size() - std::count(names.begin(), names.end(), "");
  }

  /// Of several lines of text, the header is the last of those with the most names, unless that
  /// only gives the units.
  void offer_header(Fields names) {
    if (names.size() + 1 == dialect_.width && names.size() > 1)
      names.insert(names.begin(), "");  // R's row names.
    const bool has_units = std::all_of(names.begin(), names.end(), [](const std::string& name) {
      return name.empty() || name.front() == '(' || name.front() == '[';
    });
    const bool repeats_unit = names.size() > 1 && !names[0].empty() && names[0] == names[1];
    if (!names_.empty() && (has_units || repeats_unit)) return;
    if (names.size() == dialect_.width && count_named(names) >= count_named(names_))
      names_ = std::move(names);
  }

  /// As where files were joined end to end.
  bool repeats_header(const Fields& fields) const { return fields == names_; }

  /// A marker that is a number is dealt with once the table is read.
  bool is_missing(const std::string& field) const {
    return marks_gap(field) || (field == request_.missing && !is_number(field));
  }

  void add_row(const Record& record, Fields fields) {
    if (record.follows_blank && table_.rows() > 0) table_.after_blanks.push_back(table_.rows());
    table_.lines.push_back(record.line);
    for (std::size_t i = 0; i < fields.size(); ++i) {
      const bool is_named_marker = fields[i] == request_.missing && is_missing(fields[i]);
      numbers_.append(i, is_named_marker ? "NA" : fields[i], record.line);
      if (request_.keeps_texts) texts_[i].push_back(std::move(fields[i]));
    }
  }

  Table table_;
  Dialect dialect_;
  const TableRequest& request_;
  NumberColumns numbers_;
  std::vector<std::vector<std::string>> texts_;
  bool seeks_header_;
  Fields names_;
};

}  // namespace

Table parse_csv(const std::string& path, std::string_view text, const TableRequest& request) {
  std::vector<Record> records = records_of(text);
  std::optional<GeoEasHeader> header = geo_eas_header(records);
  if (header)
    records.erase(records.begin(), records.begin() + static_cast<std::ptrdiff_t>(header->records));
  Dialect dialect = dialect_of(records);
  if (header) dialect.width = header->names.size();
  if (dialect.width > most_table_columns) {
    throw InputError(quote_path(path) + " has more than " + std::to_string(most_table_columns) +
                     " columns; a table has a row for each point");
  }
  TableBuilder builder(path, dialect, request, header ? std::move(header->names) : Fields());
  for (const Record& record : records) builder.add(record);
  return std::move(builder).finish();
}

Table read_csv(const std::string& path, const TableRequest& request) {
  return parse_csv(path, read_text(path, most_megabytes), request);
}

}  // namespace whittle
