#pragma once

#include "cli/run.hpp"
#include "io/data_file.hpp"
#include "whittle/observations.hpp"

namespace whittle {

/// The options that say how a table's rows are read.
struct PointOptions {
  explicit PointOptions(Options& options, bool at_points = true);

  std::optional<std::string> missing;
  std::optional<std::string> coordinates;
  bool drop_outside = false;

  /// For a command that can write its fields at points.
  void read_predict(Options& options);
  std::optional<std::string> predict;
};

/// The options that say where measurements are.
struct DataOptions {
  DataOptions(Options& options, bool at_points);

  /// -noise, if it is a number.
  std::optional<double> level() const;

  /// Collective. A value from each row, and a point of the run's space if `at_points`.
  Measurements read(Run& run, bool at_points, std::vector<std::string> not_values = {}) const;

  std::optional<std::string> path;
  std::optional<std::string> value;
  std::optional<std::string> noise;
  std::optional<double> mean;
  PointOptions points;
};

/// Collective. The map to the values at the points whose coordinates -at lists.
Handle<Mat> values_at(Run& run, const std::vector<double>& coordinates);

/// Measurements that lie in a mesh, with the map to their values.
struct PointData {
  /// Collective. A point outside the mesh is an InputError, unless such are to be dropped.
  PointData(const Space& space, const Measurements& all, const std::string& path,
            bool drop_outside);

  std::vector<Measurement> measurements;
  Handle<Mat> map;
};

/// Collective. The points of -predict, if that is given.
std::optional<PointData> read_targets(Run& run, const PointOptions& options);

/// At the targets if there are any, and otherwise at the unknowns.
void begin_fields(Run& run, const std::optional<PointData>& targets, const FieldNames& names);

/// With the measurements' own noise if it came from a column.
Observations observations_of(Mat map, const std::vector<Measurement>& measurements,
                             const DataOptions& options);

}  // namespace whittle
