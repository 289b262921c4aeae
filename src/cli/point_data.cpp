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

}  // namespace

bool is_surface(const Space& space) {
  return space.dimension() == 2 && space.space_dimension() == 3;
}

PointOptions::PointOptions(Options& options, bool at_points)
    : missing(options.text("missing", "VALUE", "a number or word that marks a missing value")) {
  if (!at_points) return;
  coordinates =
      options.text("coordinates", "X,Y[,Z]", "the coordinates' columns, if they are unclear");
  drop_outside =
      options.flag("drop_outside", "skip points outside the mesh (false)").value_or(false);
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

Measurements DataOptions::read(Run& run, bool at_points) const {
  if (!path) throw InputError("the measurements are missing; add -data FILE");
  run.protect(*path);
  return read_measurements(
      run.comm(),
      {*path, at_points ? run.space().space_dimension() : 0, points.coordinates, true, value,
       level() ? std::nullopt : noise, points.missing, at_points && is_surface(run.space())});
}

PointData::PointData(const Space& space, const Measurements& all, const std::string& path,
                     bool drop_outside) {
  std::vector<Point> points;
  Box box;
  for (const Measurement& measurement : all.complete)
    box.include(points.emplace_back(measurement.point));
  std::vector<bool> inside;
  map = space.point_values(points, &inside);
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
    const int axes = std::isnan(points.front()[2]) ? 2 : space.space_dimension();
    const auto span = [&](const Box& bounds) {
      return to_text(bounds.low, axes) + " to " + to_text(bounds.high, axes);
    };
    throw InputError("found " + what + ". The points span " + span(box) + " and the mesh " +
                     span({space.bounding_box()[0], space.bounding_box()[1]}) +
                     "; check the units" + (measurements.empty() ? "" : ", or add -drop_outside"));
  }
  if (!outside.empty()) warn(space.comm(), "dropped " + what);
}

std::optional<PointData> read_targets(Run& run, const std::optional<std::string>& path,
                                      const PointOptions& options) {
  if (!path) return std::nullopt;
  run.protect(*path);
  const Space& domain = run.domain();
  DataRequest request{*path, domain.space_dimension(), options.coordinates};
  request.missing = options.missing;
  request.z_is_optional = is_surface(domain);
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
