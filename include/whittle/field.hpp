#pragma once

#include <petscdm.h>

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "whittle/handle.hpp"

namespace whittle {

/// A number that may vary over the mesh. It is read once, when a Prior is made.
class Field {
 public:
  /// Is given a point. The coordinates that the mesh lacks are 0.
  using Function = std::function<double(const std::array<double, 3>&)>;

  /// A label is the name of a DMLabel, or a number in "Cell Sets" or "Face Sets". Where labels
  /// overlap, the later one wins.
  struct ByLabel {
    std::vector<std::pair<std::string, double>> values;
    std::optional<double> elsewhere = std::nullopt;
  };

  /// A CSV, NumPy, VTU or XDMF file with a value for each vertex; see docs/files.md.
  struct File {
    std::string path;
    std::string column = {};
  };

  /// A Vec is a global vector of the DM.
  using Source = std::variant<std::monostate, double, Function, Vec, ByLabel, File>;

  /// Not given, so that the default applies.
  Field() = default;

  template <class From, class = std::enable_if_t<std::is_convertible_v<From, Source> &&
                                                 !std::is_arithmetic_v<From>>>
  Field(From from) : source_(std::move(from)) {}
  Field(double everywhere) : source_(everywhere) {}

  bool given() const { return source_.index() != 0; }
  const Source& source() const { return source_; }

 private:
  Source source_;
};

/// Collective. The field at the unknowns, as a global vector of the DM.
WHITTLE_API Handle<Vec> nodal_values(DM dm, const Field& field);

}  // namespace whittle
