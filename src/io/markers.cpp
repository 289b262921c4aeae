#include "io/markers.hpp"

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

/// The span of the entries that do not have the form of a marker.
struct Span {
  double low = INFINITY;
  double high = -INFINITY;

  /// Large negative nines are markers unless other values come near. Others must stand far apart.
  bool excludes(double value) const {
    const double gap = std::max(low - value, value - high);
    const bool is_usual = value <= -999 || std::abs(value) >= 1e20;
    if (low > high) return is_usual;
    if (is_usual) return gap > 0.2 * std::abs(value);
    return (value < 0 && low >= 0) || gap > std::max(2 * (high - low), 0.2 * std::abs(value));
  }
};

}  // namespace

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
  Span others;
  std::map<double, std::size_t> suspects;
  for (const double value : column.values) {
    if (has_form_of_marker(value)) {
      ++suspects[value];
    } else if (!std::isnan(value)) {
      others = {std::min(others.low, value), std::max(others.high, value)};
    }
  }
  constexpr std::size_t most_markers = 4;  // More than these are just large numbers.
  if (suspects.size() > most_markers) return;
  for (const auto& [value, count] : suspects) {
    if (!others.excludes(value)) continue;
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
