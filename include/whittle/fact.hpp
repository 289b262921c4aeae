#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "whittle/export.h"

namespace whittle {

/// One line of a report. A quantity that varies is given by two, NAME_min and NAME_max.
struct WHITTLE_API Fact {
  using Value =
      std::variant<std::string, bool, std::int64_t, std::uint64_t, double, std::vector<double>>;
  std::string name;
  Value value;

  /// The value, to six digits.
  std::string text() const;
};

}  // namespace whittle
