#include "io/data_file.hpp"

#include <cctype>

#include "io/files.hpp"
#include "io/markers.hpp"
#include "petsc/communication.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

using Selection = std::vector<const Table::Column*>;

/// Such as "x", "x_km", "X (m)" or "Easting", GSLIB's "Xlocation" or ArcGIS's "POINT_X".
bool names_axis(const std::string& name, int axis) {
  const std::array<std::vector<std::string>, 3> words{
      {{"x", "easting", "east", "lon", "long", "longitude"},
       {"y", "northing", "north", "lat", "latitude"},
       {"z"}}};
  const auto end = std::find_if(name.begin(), name.end(),
                                [](unsigned char letter) { return std::isalpha(letter) == 0; });
  const std::string word(name.begin(), end);
  const std::string letter(1, "xyz"[axis]);
  for (const char* ending : {"loc", "location", "coord", "coordinate"}) {
    if (word == letter + ending) return true;
  }
  return name == "point_" + letter || name == "utm_" + letter ||
         std::count(words[axis].begin(), words[axis].end(), word) > 0;
}

const Table::Column& value_column(const Table& table, const DataRequest& request,
                                  const Selection& taken) {
  if (request.value) return table.column(*request.value);
  Selection candidates;
  for (const Table::Column& column : table.columns) {
    const bool has_number = std::any_of(column.values.begin(), column.values.end(),
                                        [](double x) { return std::isfinite(x); });
    const bool is_row_index = column.name.empty() && table.has_header();
    if (has_number && !is_row_index && std::count(taken.begin(), taken.end(), &column) == 0)
      candidates.push_back(&column);
  }
  if (candidates.size() == 1) return *candidates.front();
  throw InputError("it is unclear which column of " + quote_path(table.path) +
                   " has the values; name it with -value. It has " + table.listed());
}

/// A column for each quantity, and as many as any that is named by its number.
std::size_t width_needed(const DataRequest& request) {
  std::size_t width = request.dimension - (request.z_is_optional ? 1 : 0) +
                      (request.has_value ? 1 : 0) + (request.noise ? 1 : 0);
  for (const auto& names : {request.coordinates, request.value, request.noise}) {
    for (const std::string& name : split(names.value_or(""), ','))
      width = std::max(width, parse_number<std::size_t>(name).value_or(0));
  }
  return width;
}

bool lacks_z(const Table& table, const DataRequest& request) {
  if (request.coordinates) return split(*request.coordinates, ',').size() == 2;
  if (!table.has_header()) return table.columns.size() == (request.has_value ? 3 : 2);
  return std::none_of(table.columns.begin(), table.columns.end(),
                      [](const Table::Column& column) { return names_axis(column.name, 2); });
}

Measurements measurements_in(const Table& table, DataRequest request) {
  const bool without_z = request.z_is_optional && lacks_z(table, request);
  if (without_z) request.dimension = 2;
  Selection used = coordinate_columns(table, request);
  const Table::Column* noise =
      request.noise ? used.emplace_back(&table.column(*request.noise)) : nullptr;
  const Table::Column* value = request.has_value ? &value_column(table, request, used) : nullptr;
  if (value != nullptr) used.push_back(value);
  for (const Table::Column* column : used) {
    table.numbers(*column, true);
    warn_of_doubts(table, *column, true);
  }

  Measurements result{{}, table.rows()};
  std::vector<std::size_t> skipped;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (std::any_of(used.begin(), used.end(),
                    [&](const Table::Column* column) { return std::isnan(column->values[row]); })) {
      skipped.push_back(table.lines[row]);
      continue;
    }
    Measurement& measurement = result.complete.emplace_back();
    measurement = {{0, 0, without_z ? NAN : 0},
                   value != nullptr ? value->values[row] : 0,
                   noise != nullptr ? noise->values[row] : 0,
                   row,
                   table.lines[row]};
    for (int axis = 0; axis < request.dimension; ++axis)
      measurement.point[axis] = used[axis]->values[row];
    if (measurement.noise >= 0) continue;
    throw InputError(quote_path(table.path) + ", line " + std::to_string(measurement.line) +
                     ": the noise is negative");
  }
  if (result.complete.empty()) throw InputError(quote_path(table.path) + " has no complete row");
  warn_of_skipped(table.path, skipped);
  return result;
}

}  // namespace

Selection coordinate_columns(const Table& table, const DataRequest& request) {
  Selection columns;
  if (request.coordinates) {
    for (const std::string& name : split(*request.coordinates, ','))
      columns.push_back(&table.column(name));
    if (static_cast<int>(columns.size()) == request.dimension) return columns;
    throw InputError("-coordinates must name " + std::to_string(request.dimension) + " column(s)");
  }
  const bool only_what_is_needed =
      static_cast<int>(table.columns.size()) == request.dimension + (request.has_value ? 1 : 0);
  for (int axis = 0; axis < request.dimension; ++axis) {
    Selection candidates;
    for (const Table::Column& column : table.columns) {
      if (names_axis(column.name, axis)) candidates.push_back(&column);
    }
    const std::string letter(1, "xyz"[axis]);
    if (const Table::Column* exact = table.find(letter)) candidates = {exact};
    if (!table.has_header() && only_what_is_needed) candidates = {&table.columns[axis]};
    if (candidates.size() != 1) {
      throw InputError("it is unclear which column of " + quote_path(table.path) + " is " + letter +
                       "; name the coordinates with -coordinates. It has " + table.listed());
    }
    columns.push_back(candidates.front());
  }
  return columns;
}

void warn_of_skipped(const std::string& path, const std::vector<std::size_t>& lines) {
  if (lines.empty()) return;
  warn(PETSC_COMM_SELF, "skipped " + std::to_string(lines.size()) + " row(s) of " +
                            quote_path(path) + " with a missing value, on line(s) " +
                            listed_lines(lines));
}

std::string listed_lines(const std::vector<std::size_t>& lines) {
  constexpr std::size_t most = 10;
  std::vector<std::string> shown(std::min(lines.size(), most));
  for (std::size_t i = 0; i < shown.size(); ++i) shown[i] = std::to_string(lines[i]);
  return join(shown, ", ") +
         (lines.size() > most ? " and " + std::to_string(lines.size() - most) + " more" : "");
}

Measurements read_measurements(MPI_Comm comm, const DataRequest& request) {
  Measurements result;
  on_first_rank(comm, [&] {
    result = measurements_in(read_table(request.path, {width_needed(request), request.missing}),
                             request);
  });
  broadcast_range(comm, result.complete);
  broadcast(comm, result.rows);
  return result;
}

}  // namespace whittle
