#pragma once

#include <string>
#include <variant>
#include <vector>

#include "prior/model.hpp"

namespace whittle {

struct Fact {
  using Value =
      std::variant<std::string, bool, std::int64_t, std::uint64_t, double, std::vector<double>>;
  std::string name;
  Value value;
};

/// Collective. The resolved parameters, the sizes and the work so far. A parameter that varies is
/// given by two facts, NAME_min and NAME_max.
std::vector<Fact> describe(PriorModel& model);

std::string to_text(const Fact::Value& value);

}  // namespace whittle
