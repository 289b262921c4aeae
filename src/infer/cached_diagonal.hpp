#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "petsc/columns.hpp"

namespace whittle {

/// A shell's diagonal that is found once, when it is first asked for.
inline std::function<void(Columns)> cached_diagonal(std::function<std::vector<double>()> find) {
  const auto found = std::make_shared<std::optional<std::vector<double>>>();
  return [found, find = std::move(find)](Columns output) {
    if (!*found) *found = find();
    copy(as_column(**found), output);
  };
}

}  // namespace whittle
