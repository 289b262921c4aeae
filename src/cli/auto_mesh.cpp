#include "cli/auto_mesh.hpp"

#include "mesh/build_plex.hpp"
#include "petsc/objects.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

double number_in(const Field& field, const std::string& option, Sign sign = Sign::positive) {
  const auto* number = std::get_if<double>(&field.source());
  if (number == nullptr)
    throw InputError("with -mesh auto, " + option + " takes numbers, and no file or labels");
  require_sign(*number, sign, option);
  return *number;
}

/// As multiples of the range: how far the field stays correlated along each of the mesh's axes, and
/// how far its correlation reaches in that coordinate. They differ if its own axes are turned.
struct Lengths {
  Point along{1, 1, 1};
  Point reach{1, 1, 1};
};

/// Parameters that do not fit the dimension are refused later, by the prior.
Lengths lengths_of(const PriorParameters& parameters, int dimension) {
  Lengths lengths;
  if (count_of(parameters.theta) == dimension * (dimension + 1) / 2) {
    Tensor theta = identity_tensor;
    auto entry = parameters.theta.begin();
    for (int i = 0; i < dimension; ++i) {
      for (int j = i; j < dimension; ++j)
        theta[i][j] = theta[j][i] =
            number_in(*entry++, "-prior_theta", i == j ? Sign::positive : Sign::any);
    }
    const Tensor precision = inverse(theta);
    for (int axis = 0; axis < dimension && precision[axis][axis] > 0 && determinant(theta) > 0;
         ++axis) {
      lengths.along[axis] = 1 / std::sqrt(precision[axis][axis]);
      lengths.reach[axis] = std::sqrt(theta[axis][axis]);
    }
  }
  if (count_of(parameters.ranges) != dimension) return lengths;
  Point ranges{};
  for (int axis = 0; axis < dimension; ++axis)
    ranges[axis] = number_in(parameters.ranges[axis], "-prior_ranges");
  if (parameters.angles.empty()) return {ranges, ranges};
  const auto [least, most] = std::minmax_element(ranges.begin(), ranges.begin() + dimension);
  lengths.along.fill(*least);
  lengths.reach.fill(*most);
  return lengths;
}

std::optional<double> range_of(const PriorParameters& parameters, int dimension) {
  if (count_of(parameters.ranges) == dimension) return 1;
  if (parameters.range.given()) return number_in(parameters.range, "-prior_range");
  if (!parameters.alpha) return std::nullopt;
  const double nu = parameters.nu.value_or(parameters.exponent.value_or(2) - dimension / 2.0);
  const double range = std::sqrt(8 * nu * parameters.gamma.value_or(1) / *parameters.alpha);
  return range > 0 ? std::optional(range) : std::nullopt;
}

Resolution resolution_for(const std::string& name, const PriorParameters& parameters, int dimension,
                          bool geographic) {
  Resolution resolution;
  if (name != "auto") {
    resolution.cell_size = parse_number<double>(name.substr(name.find(':') + 1)).value_or(NAN);
    require_sign(*resolution.cell_size, Sign::positive, "the size in -mesh auto:SIZE");
  }
  const std::optional<double> range = range_of(parameters, dimension);
  if (!range) return resolution;
  const auto [along, reach] = lengths_of(parameters, dimension);
  const double least = *std::min_element(along.begin(), along.begin() + dimension);
  double most = 0;
  for (int axis = 0; axis < dimension; ++axis) {
    // Cells can be as long and thin as the field's features, unless north turns across the grid.
    if (!geographic) resolution.stretch[axis] = along[axis] / least;
    most = std::max(most, reach[axis] / resolution.stretch[axis]);
  }
  resolution.shortest_range = least * *range;
  resolution.longest_range = most * *range;
  return resolution;
}

/// The exterior is not shown, and may go round the globe where the domain does not.
Chart chart_of_domain(MeshData mesh, const Longitudes& given) {
  if (!mesh.groups.empty()) mesh.set_given(mesh.groups.front().members);
  drop_unused_vertices(mesh);
  return charted(std::move(mesh), 0, given).chart;
}

}  // namespace

bool names_auto_mesh(const std::string& name) {
  return name == "auto" || starts_with(name, "auto:");
}

AutoMesh make_auto_mesh(const std::string& name, Survey survey, const PriorParameters& parameters,
                        bool geographic, int refinements) {
  const Resolution resolution = resolution_for(name, parameters, survey.dimension, geographic);
  AutoMesh result;
  MeshAround& made = result.made;
  if (geographic) {
    Box box;
    for (Point& point : survey.points) {
      box.include(point);
      point = on_globe(point);
    }
    const Longitudes given = Longitudes::holding(box.low[0], box.high[0]);
    made = mesh_around_on_globe(std::move(survey), resolution);
    made.whole = charted(std::move(made.whole), refinements, given).whole;
    result.chart = chart_of_domain(made.whole, given);
  } else {
    made = mesh_around(std::move(survey), resolution);
    made.whole = refined(made.whole, refinements);
  }
  made.cell_size /= std::pow(2, refinements);

  constexpr double fewest_cells = 4;
  if (resolution.shortest_range.value_or(Box::far) < fewest_cells * made.cell_size) {
    warn(PETSC_COMM_SELF, "the mesh around the points has cells of " + to_text(made.cell_size, 3) +
                              ", too large for the range " +
                              to_text(*resolution.shortest_range, 3) +
                              "; look for a point far from the others, or choose their size with "
                              "-mesh auto:SIZE");
  }
  return result;
}

}  // namespace whittle
