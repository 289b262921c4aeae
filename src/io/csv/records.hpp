// The lines of a table in text, and the fields of a line.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace whittle {

inline constexpr std::size_t most_table_columns = 100'000;

struct Record {
  std::size_t line;
  std::string_view text;
  bool is_comment;
  bool follows_blank;
};

/// Without blank lines, and without rules such as the one under a Markdown table's header.
std::vector<Record> records_of(std::string_view text);

using Fields = std::vector<std::string>;

/// Without their quotes and padding. It stops at one more than `most_table_columns`.
Fields fields_of(std::string_view record, char separator);

std::size_t count_numbers(const Fields& fields);

struct Dialect {
  char separator = '\t';
  std::size_t width = 1;
};

/// The separator that gives the most numbers, and the fewest fields of text, in the later records.
Dialect dialect_of(const std::vector<Record>& records);

}  // namespace whittle
