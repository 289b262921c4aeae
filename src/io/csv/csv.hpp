#pragma once

#include "io/table.hpp"

namespace whittle {

/// A table in text, as spreadsheets, scripts and people save it: with any usual separator, quotes,
/// blank lines, comments after '#' and a title, or as a Geo-EAS or Markdown table.
Table read_csv(const std::string& path, const TableRequest& request);

/// The same from what read_text() gave.
Table parse_csv(const std::string& path, std::string_view text, const TableRequest& request);

}  // namespace whittle
