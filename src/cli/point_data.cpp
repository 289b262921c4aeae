#include "cli/point_data.hpp"

#include "io/files.hpp"
#include "petsc/objects.hpp"

namespace whittle {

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

Measurements DataOptions::read(Run& run, int dimension) const {
  if (!path) throw InputError("the measurements are missing; add -data FILE");
  run.protect(*path);
  return read_measurements(run.comm(), {*path, dimension, points.coordinates, true, value,
                                        level() ? std::nullopt : noise, points.missing});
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
    const auto span = [&](const Box& bounds) {
      return to_text(bounds.low, space.space_dimension()) + " to " +
             to_text(bounds.high, space.space_dimension());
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
  return PointData(
      domain,
      read_measurements(
          run.comm(),
          {*path, domain.space_dimension(), options.coordinates, false, {}, {}, options.missing}),
      *path, options.drop_outside);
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
