#include "io/data_file.hpp"

#include <cctype>

#include "io/files.hpp"
#include "io/markers.hpp"
#include "mesh/globe.hpp"
#include "petsc/communication.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

using Selection = std::vector<const Table::Column*>;

std::string first_word(const std::string& name) {
  return {name.begin(), std::find_if(name.begin(), name.end(), [](unsigned char letter) {
            return std::isalpha(letter) == 0;
          })};
}

/// Such as "lon", "Latitude (deg)" or Darwin Core's "decimalLongitude".
bool names_degrees(const std::string& name, int axis) {
  const std::array<std::vector<std::string>, 3> words{
      {{"lon", "long", "lng", "longitude", "decimallongitude"},
       {"lat", "latitude", "decimallatitude"},
       {}}};
  return std::count(words[axis].begin(), words[axis].end(), first_word(name)) > 0;
}

/// Such as "x", "x_km", "X (m)" or "Easting", GSLIB's "Xlocation" or ArcGIS's "POINT_X".
bool names_axis(const std::string& name, int axis) {
  const std::array<std::vector<std::string>, 3> words{
      {{"x", "easting", "east"}, {"y", "northing", "north"}, {"z"}}};
  const std::string word = first_word(name);
  const std::string letter(1, "xyz"[axis]);
  for (const char* ending : {"loc", "location", "coord", "coordinate"}) {
    if (word == letter + ending) return true;
  }
  return name == "point_" + letter || name == "utm_" + letter || names_degrees(name, axis) ||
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
    const auto& others = request.not_values;
    const bool has_other_use = std::count(others.begin(), others.end(), column.name) > 0;
    if (has_number && !is_row_index && !has_other_use &&
        std::count(taken.begin(), taken.end(), &column) == 0)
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
    const auto source = [&] {
      return quote_path(table.path) + ", line " + std::to_string(measurement.line);
    };
    if (request.geographic && !are_degrees(measurement.point))
      refuse_degrees(measurement.point, source());
    if (measurement.noise < 0) throw InputError(source() + ": the noise is negative");
  }
  if (result.complete.empty()) throw InputError(quote_path(table.path) + " has no complete row");
  warn_of_skipped(table.path, skipped);
  return result;
}

Selection named_columns(const Table& table, int dimension, const std::string& names) {
  Selection columns;
  for (const std::string& name : split(names, ',')) columns.push_back(&table.column(name));
  if (static_cast<int>(columns.size()) == dimension) return columns;
  throw InputError("-coordinates must name " + std::to_string(dimension) + " column(s)");
}

Selection plain_columns(const Table& table, int dimension, bool has_value, bool geographic) {
  const bool only_what_is_needed =
      static_cast<int>(table.columns.size()) == dimension + (has_value ? 1 : 0);
  Selection columns;
  for (int axis = 0; axis < dimension; ++axis) {
    Selection candidates;
    for (const Table::Column& column : table.columns) {
      if (names_axis(column.name, axis)) candidates.push_back(&column);
    }
    const std::string letter(1, "xyz"[axis]);
    if (const Table::Column* exact = table.find(letter)) candidates = {exact};
    if (const Table::Column* degrees = geographic ? column_of_degrees(table, axis) : nullptr)
      candidates = {degrees};
    if (!table.has_header() && only_what_is_needed) candidates = {&table.columns[axis]};
    if (candidates.size() != 1) {
      const std::string wanted = !geographic ? letter
                                 : axis == 0 ? "the longitude"
                                             : "the latitude";
      throw InputError("it is unclear which column of " + quote_path(table.path) + " is " + wanted +
                       "; name the coordinates with -coordinates. It has " + table.listed());
    }
    columns.push_back(candidates.front());
  }
  return columns;
}

Selection chosen_coordinates(const Table& table, const DataRequest& request) {
  return request.coordinates
             ? named_columns(table, request.dimension, *request.coordinates)
             : plain_columns(table, request.dimension, request.has_value, request.geographic);
}

int dimension_of(const Table& table, const DataRequest& request) {
  if (request.geographic) return 2;
  if (request.coordinates)
    return std::min(static_cast<int>(split(*request.coordinates, ',').size()), 3);
  const auto spare = static_cast<int>(table.columns.size()) - (request.has_value ? 1 : 0) -
                     (request.noise ? 1 : 0);
  if (spare < 3 || !table.has_header()) return std::clamp(spare, 1, 3);
  const auto z =
      std::find_if(table.columns.begin(), table.columns.end(),
                   [](const Table::Column& column) { return names_axis(column.name, 2); });
  if (z == table.columns.end() || (request.value && &table.column(*request.value) == &*z)) return 2;
  if (!request.has_value) return 3;
  throw InputError(
      "it is unclear whether the column " + quote(z->name) + " of " + quote_path(table.path) +
      " is a third coordinate; name two or three with -coordinates. It has " + table.listed());
}

}  // namespace

const Table::Column* column_of_degrees(const Table& table, int axis) {
  Selection candidates;
  for (const Table::Column& column : table.columns) {
    if (!names_degrees(column.name, axis)) continue;
    if (column.name == first_word(column.name)) return &column;
    candidates.push_back(&column);
  }
  return candidates.size() == 1 ? candidates.front() : nullptr;
}

Selection coordinate_columns(const Table& table, const DataRequest& request) {
  Selection columns = chosen_coordinates(table, request);
  if (request.dimension < 2) return columns;
  const auto name_degrees = [&](int longitude, int latitude) {
    return names_degrees(columns[longitude]->name, 0) && names_degrees(columns[latitude]->name, 1);
  };
  const std::string names = quote(columns[0]->name) + " and " + quote(columns[1]->name);
  if (request.geographic && name_degrees(1, 0))
    throw InputError("-coordinates names " + names + ", but the longitude comes first");
  if (!request.geographic && (name_degrees(0, 1) || name_degrees(1, 0))) {
    warn(PETSC_COMM_SELF, "the columns " + names + " of " + quote_path(table.path) +
                              " are taken as x and y in a plane, where a degree east is as long as "
                              "a degree north; add "
                              "-geographic for distances on the globe, in km");
  }
  return columns;
}

std::vector<Point> read_points(DataRequest& request) {
  DataRequest least = request;
  least.dimension = request.dimension > 0 ? request.dimension : 2;
  const Table table = read_table(request.path, {width_needed(least), request.missing});
  if (request.dimension == 0) request.dimension = dimension_of(table, request);
  std::vector<Point> rows(table.rows());
  int axis = 0;
  for (const Table::Column* column : chosen_coordinates(table, request)) {
    const std::vector<double>& values = table.numbers(*column, true);
    for (std::size_t row = 0; row < rows.size(); ++row) rows[row][axis] = values[row];
    ++axis;
  }
  std::vector<Point> points;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (std::isnan(norm(rows[row]))) continue;
    if (request.geographic && !are_degrees(rows[row]))
      refuse_degrees(rows[row],
                     quote_path(table.path) + ", line " + std::to_string(table.lines[row]));
    points.push_back(rows[row]);
  }
  if (points.empty()) throw InputError(quote_path(table.path) + " has no complete row");
  return points;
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
  result.geographic = request.geographic;
  return result;
}

}  // namespace whittle
