#include "io/markers.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "io/files.hpp"
#include "petsc/error.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

/// A marker may have passed through single precision, and have been printed with few digits.
bool equals(double value, double marker) {
  return value == marker || (std::abs(marker) < 1e38 && value == static_cast<float>(marker)) ||
         (std::abs(marker) >= 1e15 && std::abs(value - marker) <= 1e-5 * std::abs(marker));
}

/// Nines such as -99, 9999 or -999.9, LAS's -999.25, an integer type's bound, or a vast number.
bool has_form_of_marker(double value) {
  const double size = std::abs(value);
  if (size >= 1e20) return true;
  if (!(size >= 99)) return false;
  const double power = std::pow(10.0, std::round(std::log10(size)));
  for (const double marker : {power - 1, power - 0.1, power - 0.01, power - 0.001, 999.25, 8888.0,
                              32767.0, 32768.0, 65535.0, 2147483647.0, 2147483648.0}) {
    if (equals(size, marker)) return true;
  }
  return false;
}

/// Large negative nines are a marker unless they are rare among values near them. Other forms must
/// lie far beyond all the `others`.
bool stands_apart(double value, std::size_t count, const std::vector<double>& others) {
  const double reach = 0.2 * std::abs(value);
  if (is_usual_marker(value)) {
    const std::size_t near = std::count_if(others.begin(), others.end(), [&](double other) {
      return std::abs(other - value) < reach;
    });
    return near == 0 || (count >= 3 && 20 * count > near);
  }
  const auto [low, high] = std::minmax_element(others.begin(), others.end());
  if (others.empty() || *low == *high) return false;
  const double gap = std::max(*low - value, value - *high);
  return (value < 0 && *low >= 0) || gap > std::max(2 * (*high - *low), reach);
}

}  // namespace

bool is_usual_marker(double value) {
  return (value <= -999 || value >= 1e20) && has_form_of_marker(value);
}

void mark_missing(Table& table, const std::optional<std::string>& marker) {
  const std::optional<double> number = parse_number<double>(marker.value_or(""));
  if (!number) return;
  for (Table::Column& column : table.columns) {
    for (double& value : column.values) value = equals(value, *number) ? NAN : value;
    column.note_gaps();
  }
}

void warn_of_doubts(const Table& table, const Table::Column& column, bool can_name_marker) {
  if (!column.doubt.empty()) warn(PETSC_COMM_SELF, quote_path(table.path) + ", " + column.doubt);
  std::vector<double> others;
  std::map<double, std::size_t> suspects;
  for (const double value : column.values) {
    if (has_form_of_marker(value)) {
      ++suspects[value];
    } else if (!std::isnan(value)) {
      others.push_back(value);
    }
  }
  constexpr std::size_t most_markers = 4;  // More than these are just large numbers.
  if (suspects.size() > most_markers) return;
  for (const auto& [value, count] : suspects) {
    if (!stands_apart(value, count, others)) continue;
    const std::string spelt = to_text(value, std::floor(value) == value ? 10 : 7);
    warn(PETSC_COMM_SELF,
         quote_path(table.path) + " has " + spelt + " in " + std::to_string(count) + " row(s)" +
             (column.name.empty() ? "" : " of " + quote(column.name)) +
             ", which looks like a marker of missing values but is taken as a number; " +
             (can_name_marker ? "to skip those rows, add -missing " + spelt
                              : "a field needs a true value everywhere"));
  }
}

}  // namespace whittle
