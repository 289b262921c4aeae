#pragma once

#include "io/table.hpp"

namespace whittle {

/// Takes commas, semicolons, tabs or spaces between fields, decimal commas, quotes, UTF-8 or
/// UTF-16, any line ending, blank lines, comments after '#', and a title above the header.
Table read_csv(const std::string& path);

}  // namespace whittle
