#pragma once

#include "prior/description.hpp"

namespace whittle {

struct Report {
  std::vector<Fact> facts;
  Timings::Entries seconds;

  std::string json() const;

  /// A few lines for a person, with this text about the fields.
  std::string summary(const std::string& fields) const;
};

/// Of this process.
double peak_gigabytes();

}  // namespace whittle
