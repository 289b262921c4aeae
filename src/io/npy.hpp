#pragma once

#include "io/table.hpp"

namespace whittle {

/// An array of floats or integers with one or two axes. The longer axis runs down the table.
Table read_npy(const std::string& path);

}  // namespace whittle
