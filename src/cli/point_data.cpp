#include "cli/point_data.hpp"

#include "io/files.hpp"
#include "petsc/communication.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

/// Collective. Gives points that were located by x and y the surface's z.
void fill_heights(const Space& space, PointData& data) {
  if (!std::isnan(data.measurements.front().point[2])) return;
  const Handle<Vec> z = space.interpolate(Field::Function([](const Point& at) { return at[2]; }));
  Handle<Vec> at_points;
  check(MatCreateVecs(data.map, nullptr, at_points.put()));
  check(MatMult(data.map, z, at_points));
  const std::vector<double> heights = gather_to_all(space.comm(), values_of(at_points));
  for (std::size_t i = 0; i < heights.size(); ++i) data.measurements[i].point[2] = heights[i];
}

/// On a surface, x and y are enough to locate a point.
bool z_is_optional(Run& run) {
  return !run.geographic() && run.space().dimension() == 2 && run.space().space_dimension() == 3;
}

/// It has no dimension yet.
DataRequest request_for(const Run& run, const std::string& path, const PointOptions& options) {
  DataRequest request{path, 0, options.coordinates};
  request.missing = options.missing;
  request.geographic = run.geographic();
  return request;
}

void ask_for_points(Run& run, DataRequest& request) {
  request.dimension = run.coordinate_count();
  request.z_is_optional = z_is_optional(run);
}

/// Collective. Makes the mesh of -mesh auto, around the data if there are any, and -predict.
void survey(Run& run, std::optional<DataRequest> data, const PointOptions& options) {
  if (!run.needs_survey()) return;
  run.mesh_around([&] {
    Survey found;
    if (data) found.points = read_points(*data);
    found.measured = found.points.size();
    found.dimension = data ? data->dimension : 0;
    if (!options.predict) return found;
    DataRequest request = request_for(run, *options.predict, options);
    request.dimension = found.dimension;
    const std::vector<Point> more = read_points(request);
    found.points.insert(found.points.end(), more.begin(), more.end());
    found.dimension = request.dimension;
    return found;
  });
}

std::vector<Point> all_on_globe(std::vector<Point> points) {
  std::transform(points.begin(), points.end(), points.begin(), &on_globe);
  return points;
}

/// Collective. Where some points and the mesh lie, and what may have put them apart.
std::string mismatch_between(const Space& space, std::vector<Point> points, bool geographic) {
  const int axes = geographic || std::isnan(points.front()[2]) ? 2 : space.space_dimension();
  const auto span = [&](const Box& box) {
    return to_text(box.low, axes) + " to " + to_text(box.high, axes);
  };
  Box box;
  for (const Point& point : points) box.include(point);
  const std::string start = "The points span " + span(box) + " and the mesh ";
  if (!geographic)
    return start + span({space.bounding_box()[0], space.bounding_box()[1]}) + "; check the units";

  std::array<Box, 2> from_either_end;
  for (const Point& point : space.points()) {
    from_either_end[0].include(Longitudes{-180}.of(point));
    from_either_end[1].include(Longitudes{0}.of(point));
  }
  for (Box& own : from_either_end) own = whole_box(space.comm(), own);
  const bool crosses_date_line =
      from_either_end[1].extent()[0] + 1 < from_either_end[0].extent()[0];
  for (Point& point : points) std::swap(point[0], point[1]);
  std::vector<bool> inside{false};
  if (std::all_of(points.begin(), points.end(), &are_degrees))
    space.point_values(all_on_globe(points), &inside);
  return start + span(from_either_end[crosses_date_line ? 1 : 0]) +
         (std::count(inside.begin(), inside.end(), false) == 0
              ? "; longitude and latitude seem to be swapped"
              : "; check the coordinates");
}

}  // namespace

Handle<Mat> values_at(Run& run, const std::vector<double>& coordinates) {
  const bool without_z =
      z_is_optional(run) && coordinates.size() % 3 != 0 && coordinates.size() % 2 == 0;
  const int dimension = without_z ? 2 : run.coordinate_count();
  if (coordinates.size() % dimension != 0) {
    throw InputError("-at needs " + std::to_string(dimension) +
                     " coordinates for each point on this mesh, and has " +
                     std::to_string(coordinates.size()) + " in all");
  }
  std::vector<Point> points(coordinates.size() / dimension, Point{0, 0, without_z ? NAN : 0});
  for (std::size_t i = 0; i < coordinates.size(); ++i)
    points[i / dimension][i % dimension] = coordinates[i];
  if (!run.geographic()) return run.domain().point_values(points);

  for (const Point& point : points) {
    if (!are_degrees(point)) refuse_degrees(point, "-at");
  }
  std::vector<bool> inside;
  Handle<Mat> map = run.domain().point_values(all_on_globe(points), &inside);
  const auto outside = std::find(inside.begin(), inside.end(), false);
  if (outside == inside.end()) return map;
  throw InputError("the point " + to_text(points[outside - inside.begin()], 2) +
                   " is outside the mesh. " + mismatch_between(run.domain(), points, true));
}

PointOptions::PointOptions(Options& options, bool at_points)
    : missing(options.text("missing", "VALUE", "a number or word that marks a missing value")) {
  if (!at_points) return;
  coordinates =
      options.text("coordinates", "X,Y[,Z]", "the coordinates' columns, if they are unclear");
  drop_outside =
      options.flag("drop_outside", "skip points outside the mesh (false)").value_or(false);
}

void PointOptions::read_predict(Options& options) {
  predict =
      options.text("predict", "FILE", "a table of points to write the fields at (the unknowns)");
}

DataOptions::DataOptions(Options& options, bool at_points)
    : path(options.text("data", "FILE", "a table of measurements")),
      value(options.text("value", "COLUMN", "the measured values, if that is unclear")),
      noise(options.text("noise", "SD|COLUMN", "the standard deviation of their errors")),
      points(options, at_points) {
  if (level()) require_sign(*level(), at_points ? Sign::not_negative : Sign::positive, "-noise");
  if (at_points) mean = options.real("mean", "a known constant mean (estimated)");
}

std::optional<double> DataOptions::level() const {
  return noise ? parse_number<double>(*noise) : std::nullopt;
}

Measurements DataOptions::read(Run& run, bool at_points,
                               std::vector<std::string> not_values) const {
  if (!path) throw InputError("the measurements are missing; add -data FILE");
  run.protect(*path);
  DataRequest request = at_points ? request_for(run, *path, points) : DataRequest{*path};
  request.has_value = true;
  request.value = value;
  request.not_values = std::move(not_values);
  request.noise = level() ? std::nullopt : noise;
  request.missing = points.missing;
  if (at_points) {
    survey(run, request, points);
    ask_for_points(run, request);
  }
  return read_measurements(run.comm(), request);
}

PointData::PointData(const Space& space, const Measurements& all, const std::string& path,
                     bool drop_outside) {
  std::vector<Point> points;
  points.reserve(all.complete.size());
  for (const Measurement& measurement : all.complete) points.push_back(measurement.point);
  std::vector<bool> inside;
  map = space.point_values(all.geographic ? all_on_globe(points) : points, &inside);
  std::vector<std::size_t> outside;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (!inside[i]) {
      outside.push_back(all.complete[i].line);
    } else {
      measurements.push_back(all.complete[i]);
    }
  }
  const std::string what = std::to_string(outside.size()) + " point(s) of " + quote_path(path) +
                           " outside the mesh, on line(s) " + listed_lines(outside);
  if (measurements.empty() || (!outside.empty() && !drop_outside)) {
    throw InputError("found " + what + ". " + mismatch_between(space, points, all.geographic) +
                     (measurements.empty() ? "" : ", or add -drop_outside"));
  }
  if (!outside.empty()) warn(space.comm(), "dropped " + what);
}

std::optional<PointData> read_targets(Run& run, const PointOptions& options) {
  const std::optional<std::string>& path = options.predict;
  if (!path) return std::nullopt;
  if (is_raster(run.output_path().value_or("")))
    throw InputError("a raster covers the mesh; leave out -predict, or write .csv");
  run.protect(*path);
  survey(run, std::nullopt, options);
  const Space& domain = run.domain();
  DataRequest request = request_for(run, *path, options);
  ask_for_points(run, request);
  PointData targets(domain, read_measurements(run.comm(), request), *path, options.drop_outside);
  fill_heights(domain, targets);
  return targets;
}

void begin_fields(Run& run, const std::optional<PointData>& targets, const FieldNames& names) {
  targets ? run.begin_point_fields(targets->measurements, local_rows_of(targets->map), names)
          : run.begin_fields(names);
}

Observations observations_of(Mat map, const std::vector<Measurement>& measurements,
                             const DataOptions& options) {
  Observations observations{map};
  for (const Measurement& measurement : measurements) {
    observations.values.push_back(measurement.value);
    if (options.noise && !options.level()) observations.noise.push_back(measurement.noise);
  }
  if (options.level()) observations.noise = {*options.level()};
  return observations;
}

}  // namespace whittle
