#pragma once

#include "io/table.hpp"

namespace whittle {

/// An array of real numbers with one or two axes, or an array of records with named fields. Its
/// rows are the table's if they are as long as the request expects. Otherwise the longer axis runs
/// down the table.
Table read_npy(const std::string& path, const TableRequest& request);

}  // namespace whittle
