#pragma once

#include <functional>
#include <string>
#include <vector>

#include "cli/progress.hpp"
#include "cli/run.hpp"

namespace whittle {

using Action = std::function<void(Run&, Progress&)>;

struct Command {
  std::string name;
  std::string purpose;

  /// Reads the command's own options, and gives the work that they describe.
  Action (*prepare)(Options& options);
};

const std::vector<Command>& commands();

}  // namespace whittle
