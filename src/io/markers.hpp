// Numbers such as -999 that stand for a missing value.
#pragma once

#include <optional>
#include <string>

#include "io/table.hpp"

namespace whittle {

/// Makes a gap of each entry that equals the marker, if that is a number.
void mark_missing(Table& table, const std::optional<std::string>& marker);

/// Such as -999 or 1e31.
bool is_usual_marker(double value);

/// Warns, from this rank, of a doubtful reading of the column's numbers, and of each value that
/// looks like a marker. `can_name_marker` is whether -missing applies to this table.
void warn_of_doubts(const Table& table, const Table::Column& column, bool can_name_marker);

}  // namespace whittle
