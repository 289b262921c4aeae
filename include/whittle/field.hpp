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
  /// The value at a point. The coordinates that the mesh lacks are 0.
  using Function = std::function<double(const std::array<double, 3>&)>;

  /// A value for each label. A label is the name of a DMLabel, or a number in "Cell Sets" or "Face
  /// Sets". Where labels overlap, the later one wins.
  struct ByLabel {
    std::vector<std::pair<std::string, double>> values;  ///< Each label, with its value.
    std::optional<double> elsewhere = std::nullopt;      ///< The value where no label applies.
  };

  /// A CSV, NumPy, VTU or XDMF file with a value for each vertex or cell; see docs/files.md.
  struct File {
    std::string path;         ///< Of the file.
    std::string column = {};  ///< The column's or the array's name, if the file has several.
  };

  /// What a field can be made from. A Vec is a global vector of the DM.
  using Source = std::variant<std::monostate, double, Function, Vec, ByLabel, File>;

  /// Not given, so that the default applies.
  Field() = default;

  template <class From, class = std::enable_if_t<std::is_convertible_v<From, Source> &&
                                                 !std::is_arithmetic_v<From>>>

  /// From a function, a Vec, values by label or a file.
  Field(From from) : source_(std::move(from)) {}

  /// The same number everywhere.
  Field(double everywhere) : source_(everywhere) {}

  /// Whether it was made from anything.
  bool given() const { return source_.index() != 0; }

  /// What it was made from.
  const Source& source() const { return source_; }

 private:
  Source source_;
};

/// Collective. The field at the unknowns, as a global vector of the DM.
WHITTLE_API Handle<Vec> nodal_values(DM dm, const Field& field);

}  // namespace whittle
