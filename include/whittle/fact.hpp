#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "whittle/export.h"

namespace whittle {

/// One line of a report. A quantity that varies is given by two, NAME_min and NAME_max.
struct WHITTLE_API Fact {
  /// Text, a truth value, a number, or a list of numbers.
  using Value =
      std::variant<std::string, bool, std::int64_t, std::uint64_t, double, std::vector<double>>;
  std::string name;  ///< As in the program's report, such as "range".
  Value value;       ///< What is reported under that name.

  /// The value, to six digits.
  std::string text() const;
};

}  // namespace whittle
