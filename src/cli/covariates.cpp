#include "cli/covariates.hpp"

#include <map>

#include "io/files.hpp"
#include "io/markers.hpp"
#include "petsc/communication.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

std::optional<int> axis_named(const std::string& name, int dimension) {
  for (int axis = 0; axis < dimension; ++axis) {
    if (name == std::string(1, "xyz"[axis])) return axis;
  }
  return std::nullopt;
}

/// In the user's terms, in which longitudes lie in one piece whatever the table's convention.
std::vector<double> coordinates_of(Run& run, const PointData& points, int axis) {
  std::vector<double> values;
  values.reserve(points.measurements.size());
  for (const Measurement& measurement : points.measurements) {
    const Point& point = measurement.point;
    values.push_back(run.geographic() ? run.coordinates_of(on_globe(point))[axis] : point[axis]);
  }
  return values;
}

/// From "FILE" or "NAME=FILE[:COLUMN]", with commas between them. A lone file has the empty name.
std::map<std::string, Field::File> files_in(const std::string& text) {
  std::map<std::string, Field::File> files;
  for (const std::string& item : split(text, ',')) {
    const std::size_t equals = item.find('=');
    if (equals == std::string::npos) {
      files[""] = {item};
      continue;
    }
    const std::string file = item.substr(equals + 1);
    const std::size_t colon = file.rfind(':');
    files[lower_case(item.substr(0, equals))] = {
        file.substr(0, colon), colon != std::string::npos ? file.substr(colon + 1) : ""};
  }
  return files;
}

}  // namespace

std::vector<std::string> Covariates::names_in(const std::optional<std::string>& names) {
  if (!names) return {};
  std::vector<std::string> list = split(*names, ',');
  for (std::string& name : list) {
    name = lower_case(trim(name));
    if (name.empty())
      throw InputError("-covariates must be names with commas between them, not " + quote(*names));
  }
  return list;
}

Covariates::Covariates(Run& run, const std::optional<std::string>& names, const std::string& path,
                       const PointData& data, std::optional<std::string> missing)
    : run_(run), missing_(std::move(missing)) {
  for (const std::string& name : names_in(names)) covariates_.push_back({name});
  const auto columns = read_columns(data, path, std::vector(covariates_.size(), true));
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const auto equals = [&](const auto& member) {
      return std::equal(columns[i].begin(), columns[i].end(), data.measurements.begin(),
                        [&](double value, const Measurement& row) { return value == member(row); });
    };
    std::optional<int>& axis = axes_.emplace_back();
    if (columns[i].empty()) axis = axis_named(covariates_[i].name, run.coordinate_count());
    for (int k = 0; k < run.coordinate_count() && !axis; ++k) {
      if (equals([k](const Measurement& row) { return row.point[k]; })) axis = k;
    }
    if (!columns[i].empty() && equals([](const Measurement& row) { return row.value; }))
      throw InputError("the covariate " + quote(covariates_[i].name) +
                       " is the measured value itself");
    covariates_[i].values = axis ? coordinates_of(run, data, *axis) : columns[i];
    if (std::isnan(covariates_[i].values.front()))
      throw InputError("the covariate 'z' needs a column of " + quote_path(path));
  }
}

std::vector<std::vector<double>> Covariates::read_columns(const PointData& points,
                                                          const std::string& path,
                                                          const std::vector<bool>& wanted) const {
  std::vector<std::vector<double>> columns(covariates_.size());
  if (std::count(wanted.begin(), wanted.end(), true) == 0) return columns;
  const int dimension = axes_.empty() ? run_.coordinate_count() : 0;
  on_first_rank(run_.comm(), [&] {
    const Table table = read_table(path, {0, missing_});
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const std::string& name = covariates_[i].name;
      if (!wanted[i]) continue;
      if (table.find(name) == nullptr && !parse_number<std::size_t>(name)) {
        if (axis_named(name, dimension)) continue;
        throw InputError(quote_path(path) + " has no column for the covariate " + quote(name) +
                         ". It has " + table.listed());
      }
      const std::vector<double>& values = table.numbers(table.column(name), true);
      warn_of_doubts(table, table.column(name), true);
      for (const Measurement& point : points.measurements) {
        if (!std::isnan(columns[i].emplace_back(values.at(point.row)))) continue;
        throw InputError(quote_path(path) + ", line " + std::to_string(point.line) +
                         ": the covariate " + quote(name) + " is missing");
      }
    }
  });
  for (std::vector<double>& column : columns) broadcast_range(run_.comm(), column);
  return columns;
}

std::vector<Covariate> Covariates::at(const PointData& targets, const std::string& path) const {
  std::vector<bool> wanted(axes_.size());
  for (std::size_t i = 0; i < axes_.size(); ++i) wanted[i] = !axes_[i];
  const auto columns = read_columns(targets, path, wanted);
  std::vector<Covariate> result(columns.size());
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const std::optional<int>& axis = axes_[i];
    result[i] = {covariates_[i].name, axis ? coordinates_of(run_, targets, *axis) : columns[i]};
  }
  return result;
}

bool Covariates::make_fields(const std::optional<std::string>& files, bool needed) {
  std::map<std::string, Field::File> given;
  if (files) given = files_in(*files);
  std::vector<Field> sources;
  for (std::size_t i = 0; i < covariates_.size(); ++i) {
    const std::string& name = covariates_[i].name;
    if (const auto named = given.extract(name)) {
      sources.emplace_back(named.mapped());
    } else if (const std::optional<int> axis = axes_[i]) {
      sources.emplace_back(Field::Function(
          [this, axis](const Point& at) { return run_.coordinates_of(at)[*axis]; }));
    } else if (given.count("") > 0) {
      sources.emplace_back(Field::File{given[""].path, name});
    } else if (needed) {
      throw InputError("a map needs the covariate " + quote(name) +
                       " at the mesh's nodes; add -covariate_fields " + name +
                       "=FILE, or -predict FILE with that column");
    } else {
      return false;
    }
  }
  given.erase("");
  if (!given.empty())
    throw InputError("-covariate_fields names " + quote(given.begin()->first) +
                     ", which is no covariate");
  for (std::size_t i = 0; i < sources.size(); ++i) {
    if (const auto* file = std::get_if<Field::File>(&sources[i].source())) run_.protect(file->path);
    covariates_[i].field = fields_.emplace_back(run_.domain().interpolate(sources[i]));
  }
  return true;
}

}  // namespace whittle
