#pragma once

#include <optional>

#include "io/csv/records.hpp"

namespace whittle {

/// A Geo-EAS (GSLIB) table starts with a title, the number of columns, and a name on each line.
struct GeoEasHeader {
  Fields names;
  std::size_t records;  ///< How many it takes up.
};

/// Nothing if the records do not start with one.
std::optional<GeoEasHeader> geo_eas_header(const std::vector<Record>& records);

}  // namespace whittle
