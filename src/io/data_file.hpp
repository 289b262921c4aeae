// Measurements from a table.
#pragma once

#include <petscsys.h>

#include <optional>
#include <string>
#include <vector>

#include "io/table.hpp"
#include "mesh/geometry.hpp"

namespace whittle {

struct DataRequest {
  std::string path;
  int dimension = 0;                            ///< How many coordinates; there may be none.
  std::optional<std::string> coordinates = {};  ///< Their columns, with commas between them.
  bool has_value = false;
  std::optional<std::string> value = {};  ///< Needed only if several columns could be it.
  std::optional<std::string> noise = {};
  std::optional<std::string> missing = {};  ///< A number or a word that marks a gap.
  bool z_is_optional = false;  ///< As on a surface. Without its column, the points' z is NaN.
  bool geographic = false;     ///< Whether the two coordinates are a longitude and a latitude.
  std::vector<std::string> not_values = {};  ///< Columns that have another use.
};

struct Measurement {
  Point point{};  ///< As in the table.
  double value = 0;
  double noise = 0;
  std::size_t row = 0;   ///< Among the table's rows, from 0.
  std::size_t line = 0;  ///< In the file, from 1.
};

struct Measurements {
  std::vector<Measurement> complete;
  std::size_t rows = 0;     ///< With those that were skipped.
  bool geographic = false;  ///< Whether the points are in degrees.
};

/// Collective; the result is on every rank. Rows with a missing entry are skipped with a warning.
Measurements read_measurements(MPI_Comm comm, const DataRequest& request);

/// On one rank, for want of a mesh. The points in a table, with no warning about them. A request
/// without a dimension is given the table's own.
std::vector<Point> read_points(DataRequest& request);

/// Those that the request names, or else those whose names or places make it plain. A longitude and
/// a latitude get a warning, unless they are asked for.
std::vector<const Table::Column*> coordinate_columns(const Table& table,
                                                     const DataRequest& request);

/// The one column that is named as a longitude (axis 0) or a latitude (axis 1), or else null.
const Table::Column* column_of_degrees(const Table& table, int axis);

/// From this rank, if any rows were skipped for a missing entry.
void warn_of_skipped(const std::string& path, const std::vector<std::size_t>& lines);

/// "3, 7, 12 and 40 more", for a message.
std::string listed_lines(const std::vector<std::size_t>& lines);

}  // namespace whittle
