#include "io/csv/numbers.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>

#include "support/text.hpp"

namespace whittle {
namespace {

constexpr std::string_view digits = "0123456789";
constexpr std::string_view mark_characters = ".,";

/// No-break, narrow no-break and thin spaces in UTF-8, and the first in Windows-1252.
constexpr std::array<std::string_view, 5> spaces{" ", "\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x89",
                                                 "\xA0"};

/// With "-" for a minus sign or a dash, " " for any space or apostrophe, and "e" for Fortran's D.
std::string in_ascii(std::string_view field) {
  static const std::vector<std::pair<std::string_view, char>> spellings{{"\xE2\x88\x92", '-'},
                                                                        {"\xE2\x80\x93", '-'},
                                                                        {spaces[1], ' '},
                                                                        {spaces[2], ' '},
                                                                        {spaces[3], ' '},
                                                                        {spaces[4], ' '},
                                                                        {"'", ' '},
                                                                        {"\xE2\x80\x99", ' '},
                                                                        {"\x92", ' '},
                                                                        {"D", 'e'},
                                                                        {"d", 'e'}};
  if (field.find_first_not_of("0123456789.,+-") == std::string_view::npos)
    return std::string(field);
  std::string text;
  while (!field.empty()) {
    const auto spelling = std::find_if(spellings.begin(), spellings.end(), [&](const auto& entry) {
      return starts_with(field, entry.first);
    });
    text += spelling != spellings.end() ? spelling->second : field.front();
    field.remove_prefix(spelling != spellings.end() ? spelling->first.size() : 1);
  }
  return std::string(trim(text));
}

/// Groups of three digits, or of two before the last as in India.
bool is_grouped(std::string_view whole, char separator) {
  const std::vector<std::string> groups = split(whole, separator);
  const std::size_t middle = groups.size() > 2 && separator == ',' ? groups[1].size() : 3;
  if (groups[0].empty() || groups[0].size() > middle || groups[0][0] == '0') return false;
  for (std::size_t i = 1; i < groups.size(); ++i) {
    if (groups[i].size() != (i + 1 < groups.size() ? middle : 3)) return false;
  }
  return middle == 2 || middle == 3;
}

std::optional<double> read_with(std::string text, char decimal_mark) {
  const char other_mark = decimal_mark == '.' ? ',' : '.';
  const std::size_t start = std::min(text.find_first_not_of("+-"), text.size());
  const std::size_t first_break = text.find_first_not_of(digits, start);
  const char separator = first_break != std::string::npos ? text[first_break] : '\0';
  if (separator == other_mark || separator == ' ') {
    const std::size_t end = std::min(text.find(decimal_mark), text.size());
    std::string whole = text.substr(start, end - start);
    if (!is_grouped(whole, separator)) return std::nullopt;
    whole.erase(std::remove(whole.begin(), whole.end(), separator), whole.end());
    if (whole.find_first_not_of(digits) != std::string::npos) return std::nullopt;
    text.replace(start, end - start, whole);
  }
  if (text.find(other_mark) != std::string::npos || (!text.empty() && text.back() == ','))
    return std::nullopt;
  std::replace(text.begin(), text.end(), ',', '.');
  return parse_number<double>(text);
}

/// The field's value with a decimal point, and with a decimal comma.
std::array<std::optional<double>, 2> readings_of(std::string_view field) {
  if (const std::optional<double> plain = parse_number<double>(field)) {
    const std::size_t at = field.find('.');
    if (at == std::string_view::npos) return {plain, plain};
    const bool may_be_grouped = field.size() - at == 4 && std::abs(*plain) >= 1;
    return {plain, may_be_grouped ? read_with(std::string(field), ',') : std::nullopt};
  }
  const std::string text = in_ascii(field);
  return {read_with(text, '.'), read_with(text, ',')};
}

}  // namespace

std::string_view unpadded(std::string_view field) {
  for (std::size_t before = 0; before != field.size();) {
    before = field.size();
    field = trim(field);
    for (const std::string_view space : spaces) {
      if (starts_with(field, space)) field.remove_prefix(space.size());
      // The lone byte also ends letters of UTF-8, such as the one in "città".
      const bool ends_letter = space == spaces.back() && field.size() > 1 &&
                               static_cast<unsigned char>(field[field.size() - 2]) >= 0x80;
      if (!ends_letter && field.size() >= space.size() &&
          field.substr(field.size() - space.size()) == space)
        field.remove_suffix(space.size());
    }
  }
  return field;
}

bool is_number(std::string_view field) {
  if (parse_number<double>(field)) return true;
  const auto [with_point, with_comma] = readings_of(field);
  return with_point || with_comma;
}

bool marks_gap(std::string_view field) {
  static const std::set<std::string> marks{"",     "na",           "n/a",          "#n/a",   "<na>",
                                           "n.a.", "nan",          "null",         "none",   "-",
                                           "--",   "\xE2\x80\x93", "\xE2\x80\x94", "missing"};
  return marks.count(lower_case(field)) > 0;
}

bool is_spreadsheet_error(std::string_view text) {
  constexpr std::array<std::string_view, 6> errors{"#DIV/0!", "#VALUE!", "#REF!",
                                                   "#NAME?",  "#NUM!",   "#NULL!"};
  return std::any_of(errors.begin(), errors.end(),
                     [&](std::string_view error) { return starts_with(text, error); });
}

void NumberColumns::append(std::size_t column, std::string_view field, std::size_t line) {
  const auto cite = [&](std::string& place, const char* cause = "") {
    if (place.empty()) place = "line " + std::to_string(line) + ": " + quote(field) + cause;
  };
  const auto has = [&](int mark) { return field.find(mark_characters[mark]) != std::string::npos; };
  Collected& own = columns_[column];
  std::vector<double>& values = own.column.values;
  const std::array<std::optional<double>, 2> readings = readings_of(field);
  const double number = readings[point].value_or(readings[comma].value_or(NAN));
  values.push_back(std::isfinite(number) ? number : NAN);

  if (!std::isfinite(number)) {
    cite(marks_gap(field) ? own.column.gap : own.column.fault, " is not a finite number");
  } else if (!readings[point] || !readings[comma]) {
    const int decimal = readings[point] ? point : comma;
    cite(own.marks[decimal].is_the_decimal_mark);
    cite(whole_file_[decimal].is_the_decimal_mark);
    if (has(decimal)) own.marks[decimal].starts_fractions = true;
    if (has(1 - decimal)) whole_file_[1 - decimal].separates_thousands = true;
  } else if (has(point) || has(comma)) {
    const int mark = has(point) ? point : comma;
    cite(own.marks[mark].unclear);
    values.back() = readings[mark].value_or(NAN);
    own.if_thousands[mark].emplace_back(values.size() - 1, readings[1 - mark].value_or(NAN));
  } else if (std::abs(number) >= 100 && std::abs(number) < 1000) {
    own.has_hundreds = true;
  }
}

void NumberColumns::settle(Collected& own, Mark mark) const {
  const Mark other = mark == point ? comma : point;
  const auto is_decimal = [](const Usage& usage) { return !usage.is_the_decimal_mark.empty(); };
  const std::string& entry = own.marks[mark].unclear;
  if (entry.empty() || is_decimal(own.marks[mark]) || !own.column.fault.empty()) return;

  const std::string name = mark == point ? "point" : "comma";
  const auto refuse = [&] {
    own.column.fault = entry + " has a " + name +
                       " that may be a decimal mark or a separator of thousands; save the file "
                       "with decimal points, and without separators of thousands";
  };
  // Between commas, a column of decimal commas says nothing about the others.
  const bool other_is_decimal =
      is_decimal(own.marks[other]) ||
      (is_decimal(whole_file_[other]) && (mark == comma || separator_ != ','));
  if (!other_is_decimal) {
    if (is_decimal(whole_file_[mark])) return;
    const bool is_usual = (mark == comma) == (separator_ == ';');
    if (!is_usual && (own.has_hundreds || separator_ == ',')) return refuse();
    if (!is_usual && mark == comma) own.column.doubt = entry + " is read with a decimal comma";
    return;
  }
  const bool is_proven = whole_file_[mark].separates_thousands;
  const bool has_fractions = own.marks[other].starts_fractions || !own.marks[other].unclear.empty();
  if (is_decimal(whole_file_[mark]) || (has_fractions && !is_proven)) return refuse();
  for (const auto& [row, value] : own.if_thousands[mark]) own.column.values[row] = value;
  if (!is_proven && !own.has_hundreds)
    own.column.doubt = entry + " is read with a " + name + " as the separator of thousands";
}

std::vector<Table::Column> NumberColumns::finish() && {
  std::vector<Table::Column> result;
  for (Collected& own : columns_) {
    const std::string& with_point = own.marks[point].is_the_decimal_mark;
    const std::string& with_comma = own.marks[comma].is_the_decimal_mark;
    if (own.column.fault.empty() && !with_point.empty() && !with_comma.empty()) {
      own.column.fault =
          join({with_comma, "has a decimal comma, but on", with_point,
                "has a decimal point; use one of them, and no separators of thousands"},
               " ");
    }
    settle(own, comma);
    settle(own, point);
    result.push_back(std::move(own.column));
  }
  return result;
}

}  // namespace whittle
