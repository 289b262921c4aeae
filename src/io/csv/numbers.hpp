// Numbers as people write them: with a decimal point or comma, and perhaps separators of thousands.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "io/table.hpp"

namespace whittle {

/// Without spaces at its ends, the unbreakable kind included.
std::string_view unpadded(std::string_view field);

/// With either decimal mark.
bool is_number(std::string_view field);

/// Empty, or a word such as NA.
bool marks_gap(std::string_view field);

/// Whether it starts with one such as #DIV/0!.
bool is_spreadsheet_error(std::string_view text);

/// Collects a table's numbers. One such as 1,014 means what the others show that it does.
class NumberColumns {
 public:
  NumberColumns(std::size_t width, char separator) : columns_(width), separator_(separator) {}

  void append(std::size_t column, std::string_view field, std::size_t line);

  /// Without names.
  std::vector<Table::Column> finish() &&;

 private:
  enum Mark { point, comma };

  /// What the entries have shown about one of the two marks. The texts cite the first such entry.
  struct Usage {
    std::string is_the_decimal_mark;  ///< As 990.4 and 1,014,200 show of the point.
    bool starts_fractions = false;
    bool separates_thousands = false;
    std::string unclear;  ///< It stands once, before three digits.
  };

  struct Collected {
    Table::Column column;
    std::array<Usage, 2> marks;
    bool has_hundreds = false;  ///< Whole numbers of three digits.
    /// The rows in which each mark is unclear, with their values if it separates thousands.
    std::array<std::vector<std::pair<std::size_t, double>>, 2> if_thousands;
  };

  void settle(Collected& own, Mark mark) const;

  std::vector<Collected> columns_;
  char separator_;
  std::array<Usage, 2> whole_file_;
};

}  // namespace whittle
