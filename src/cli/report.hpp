#pragma once

#include "whittle/fact.hpp"
#include "whittle/timing.hpp"

namespace whittle {

struct Report {
  std::vector<Fact> facts;
  PhaseSeconds seconds;

  /// A fact takes the place of one with the same name.
  void add(const std::vector<Fact>& more);

  std::string json() const;

  /// A few lines for a person, with this text about the output.
  std::string summary(const std::string& output) const;
};

/// Of this process.
double peak_gigabytes();

}  // namespace whittle
