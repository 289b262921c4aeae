#pragma once

#include <optional>
#include <string>
#include <vector>

namespace whittle {

/// Columns of numbers from a file.
struct Table {
  struct Column {
    std::string name;  ///< In lower case; empty if the file has no header.
    std::vector<double> values;
    std::string fault;  ///< What is wrong with its first entry that is not a finite number.
  };

  std::string path;
  std::vector<Column> columns;

  const Column* find(const std::string& name) const;

  /// A column's values. One with a fault is an InputError.
  const std::vector<double>& numbers(const Column& column) const;
};

/// Reads a CSV file as spreadsheets and scripts save it, or a NumPy array whose rows (or, if it is
/// tall, whose columns) become the columns.
Table read_table(const std::string& path);

}  // namespace whittle
