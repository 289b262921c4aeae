#pragma once

#include <optional>

#include "cli/point_data.hpp"

namespace whittle {

/// The covariates that -covariates names. Each is a column of the data, or one of x, y and z. One
/// that is a coordinate is known everywhere. All is collective.
class Covariates {
 public:
  /// `names` has commas between them, and `data` came from the table at `path`.
  Covariates(Run& run, const std::optional<std::string>& names, const std::string& path,
             const PointData& data, std::optional<std::string> missing);

  /// In lower case, as a table has them.
  static std::vector<std::string> names_in(const std::optional<std::string>& names);

  /// With their fields, if those have been made. They are valid while this lives.
  const std::vector<Covariate>& at_data() const { return covariates_; }

  std::vector<Covariate> at(const PointData& targets, const std::string& path) const;

  /// From the coordinates, and from what -covariate_fields says. If one is left without a field, it
  /// makes none, and that is an InputError if they are `needed`.
  bool make_fields(const std::optional<std::string>& files, bool needed);

 private:
  /// A column is empty if it is not wanted, or if it is x, y or z and the data have no such name.
  std::vector<std::vector<double>> read_columns(const PointData& points, const std::string& path,
                                                const std::vector<bool>& wanted) const;

  Run& run_;
  std::optional<std::string> missing_;
  std::vector<Covariate> covariates_;
  std::vector<std::optional<int>> axes_;  ///< Of those that are coordinates.
  std::vector<Handle<Vec>> fields_;
};

}  // namespace whittle
