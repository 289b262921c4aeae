#include "cli/point_data.hpp"

#include "io/files.hpp"
#include "space/interpolation.hpp"

namespace whittle {

DataOptions::DataOptions(Options& options, bool at_points)
    : path(options.text("data", "FILE", "a table of measurements")),
      value(options.text("value", "COLUMN", "the measured values, if that is unclear")),
      noise(options.text("noise", "SD|COLUMN", "the standard deviation of their errors")),
      missing(options.text("missing", "VALUE", "a number or word that marks a missing value")) {
  if (level()) require_sign(*level(), at_points ? Sign::not_negative : Sign::positive, "-noise");
  if (!at_points) return;
  mean = options.real("mean", "a known constant mean (estimated)");
  coordinates =
      options.text("coordinates", "X,Y[,Z]", "the coordinates' columns, if they are unclear");
  drop_outside =
      options.flag("drop_outside", "skip points outside the mesh (false)").value_or(false);
}

std::optional<double> DataOptions::level() const {
  return noise ? parse_number<double>(*noise) : std::nullopt;
}

Measurements DataOptions::read(Run& run, int dimension) const {
  if (!path) throw InputError("the measurements are missing; add -data FILE");
  run.protect(*path);
  return read_measurements(run.comm(), {*path, dimension, coordinates, true, value,
                                        level() ? std::nullopt : noise, missing});
}

PointData::PointData(const Mesh& mesh, const Measurements& all, const std::string& path,
                     bool drop_outside) {
  std::vector<Point> points;
  Box box;
  for (const Measurement& measurement : all.complete)
    box.include(points.emplace_back(measurement.point));
  const std::vector<Location> locations = locate(mesh, points);
  std::vector<Location> inside;
  std::vector<std::size_t> outside;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (locations[i].rank == Location::outside) {
      outside.push_back(all.complete[i].line);
    } else {
      inside.push_back(locations[i]);
      measurements.push_back(all.complete[i]);
    }
  }
  const std::string what = std::to_string(outside.size()) + " point(s) of " + quote_path(path) +
                           " outside the mesh, on line(s) " + listed_lines(outside);
  if (inside.empty() || (!outside.empty() && !drop_outside)) {
    const auto span = [&](const Box& bounds) {
      return to_text(bounds.low, mesh.space_dimension) + " to " +
             to_text(bounds.high, mesh.space_dimension);
    };
    throw InputError("found " + what + ". The points span " + span(box) + " and the mesh " +
                     span(mesh.box()) + "; check the units" +
                     (inside.empty() ? "" : ", or add -drop_outside"));
  }
  if (!outside.empty()) warn(mesh.comm(), "dropped " + what);
  map = interpolation_matrix(mesh, inside);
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
