#include "prior/anisotropy.hpp"

#include "mesh/globe.hpp"
#include "petsc/objects.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

/// A flat section may leave its plane by this part of its size, as it does in rounded coordinates.
constexpr double flatness = 1e-4;

using Components = std::vector<PerCell<double>>;

Components read_components(const FieldReader& reader, const Mesh& mesh, std::vector<Field> fields,
                           int count, const std::string& name, Sign sign) {
  const auto* file = fields.size() == 1 ? std::get_if<Field::File>(&fields[0].source()) : nullptr;
  const bool one_file = file != nullptr && file->column.empty();
  if (one_file) fields.assign(count, Field(*file));
  if (count_of(fields) != count ||
      !std::all_of(fields.begin(), fields.end(), std::mem_fn(&Field::given))) {
    throw InputError(name + " needs " + std::to_string(count) + " value(s) in " +
                     std::to_string(mesh.dimension) + "D, not " + std::to_string(fields.size()));
  }
  Components components;
  for (int i = 0; i < count; ++i) {
    components.push_back(
        reader.at_cells({fields[i], name, sign, one_file ? i : 0, one_file ? count : 1}));
  }
  return components;
}

template <class Make>
auto for_cells(const Mesh& mesh, const Components& components, const Make& make) {
  using Value = decltype(make(0));
  if (std::none_of(components.begin(), components.end(), std::mem_fn(&PerCell<double>::varies))) {
    return PerCell<Value>(make(0));
  }
  std::vector<Value> values(mesh.cells.size());
  collectively(mesh.comm(), [&] {
    for (std::size_t cell = 0; cell < values.size(); ++cell) values[cell] = make(cell);
  });
  return PerCell<Value>(std::move(values));
}

Tensor from_upper_triangle(const Components& entries, std::size_t cell, int dimension,
                           const std::string& name) {
  Tensor theta = identity_tensor;
  auto entry = entries.begin();
  for (int i = 0; i < dimension; ++i) {
    for (int j = i; j < dimension; ++j) theta[i][j] = theta[j][i] = (*entry++)[cell];
  }
  const Tensor factor = cholesky_factor(theta);
  for (int i = 0; i < dimension; ++i) {
    if (factor[i][i] * factor[i][i] > 1e-14 * theta[i][i]) continue;
    std::vector<std::string> numbers;
    for (const PerCell<double>& component : entries) numbers.push_back(to_text(component[cell]));
    throw InputError(name + " must be positive definite, and " + join(numbers, ",") +
                     " (the upper triangle, by rows) is not");
  }
  return theta;
}

/// Turns a point about z by the first angle, about the new y by the second, and about the newest x
/// by the third.
Point turned(Point point, const Components& angles, std::size_t cell) {
  for (PetscInt i = count_of(angles); i-- > 0;) {
    const int from = (3 - i) % 3;
    const int to = (4 - i) % 3;
    const double angle = angles[i][cell] * pi / 180;
    const double along = std::cos(angle) * point[from] - std::sin(angle) * point[to];
    point[to] = std::sin(angle) * point[from] + std::cos(angle) * point[to];
    point[from] = along;
  }
  return point;
}

double geometric_mean(const Components& ranges, std::size_t cell) {
  double mean = 1;
  for (const PerCell<double>& range : ranges) mean *= std::pow(range[cell], 1.0 / count_of(ranges));
  return mean;
}

Tensor from_axes(const Components& ranges, const Components& angles, std::size_t cell) {
  const double mean = geometric_mean(ranges, cell);
  Tensor theta{};
  for (int axis = 0; axis < 3; ++axis) {
    const double stretch = axis < count_of(ranges) ? ranges[axis][cell] / mean : 1;
    const Point direction = stretch * turned(identity_tensor[axis], angles, cell);
    for (int i = 0; i < 3; ++i) theta[i] = theta[i] + direction[i] * direction;
  }
  return theta;
}

/// Collective. The direction in which the mesh reaches furthest from its first axes through a
/// point.
Point furthest_direction(const Mesh& mesh, const Point& origin, const std::vector<Point>& axes) {
  Point furthest{};
  const auto consider = [&](const Point& offset) {
    if (std::pair(norm(offset), offset) > std::pair(norm(furthest), furthest)) furthest = offset;
  };
  for (const Point& point : mesh.points) {
    Point offset = point - origin;
    for (const Point& axis : axes) offset = offset - dot(offset, axis) * axis;
    consider(offset);
  }
  for (const Point& offset : gather_to_all(mesh.comm(), std::vector{furthest})) consider(offset);
  return furthest;
}

/// The direction or its opposite: the one that goes forward along the first of these axes that it
/// is not perpendicular to.
Point pointing_along(const Point& direction, std::initializer_list<int> axes) {
  for (const int axis : axes) {
    if (std::abs(direction[axis]) > flatness)
      return direction[axis] > 0 ? direction : -1 * direction;
  }
  return direction;
}

/// Collective. As rows, the axes of a straight line or a flat section, completed to a basis. A
/// section's first axis is level and its second points upward, so that in the xz plane they are x
/// and z.
Tensor own_axes(const Mesh& mesh) {
  const std::vector<Point> own(mesh.points.begin(),
                               mesh.points.begin() + std::min<PetscInt>(mesh.owned_count(), 1));
  Point origin = gather_to_all(mesh.comm(), own).front();
  // From an extreme point, the axes are found between distant vertices.
  origin = origin + furthest_direction(mesh, origin, {});
  std::vector<Point> span;
  while (count_of(span) < mesh.dimension)
    span.push_back(unit(furthest_direction(mesh, origin, span)));
  if (norm(furthest_direction(mesh, origin, span)) > flatness * mesh.box().diagonal()) {
    throw InputError(
        "anisotropy is not defined on a curved line or surface, which has no axes of its own");
  }
  if (mesh.dimension == 1) {
    const Point across = unit(cross(span[0], identity_tensor[std::abs(span[0][0]) < 0.5 ? 0 : 1]));
    return {span[0], across, cross(span[0], across)};
  }
  const Point normal = cross(span[0], span[1]);
  const Point strike = cross(identity_tensor[2], normal);
  const bool is_level = norm(strike) <= flatness;
  const Point first =
      pointing_along(unit(is_level ? cross(identity_tensor[1], normal) : strike), {0, 1});
  return {first, pointing_along(cross(normal, first), {2, 1}), normal};
}

/// As rows, the directions east and north within a flat cell on the globe, and its normal.
Tensor compass_of(const Simplex& cell) {
  const Tensor compass = compass_at(cell.centroid());
  const Point across =
      unit(cross(cell.corners[1] - cell.corners[0], cell.corners[2] - cell.corners[0]));
  const Point up = dot(across, compass[2]) > 0 ? across : -1 * across;
  const Point east = unit(compass[0] - dot(compass[0], up) * up);
  return {east, cross(up, east), up};
}

/// A tensor that is given along these axes, in x, y and z.
Tensor in_space(const Tensor& tensor, const Tensor& axes) {
  const Tensor columns = transpose(axes);
  Tensor result{};
  for (int i = 0; i < 3; ++i) result[i] = columns * (tensor * columns[i]);
  return result;
}

}  // namespace

Anisotropy read_anisotropy(const FieldReader& reader, const Mesh& mesh,
                           const PriorParameters& parameters, const std::string& option_prefix) {
  if (parameters.theta.empty() && parameters.ranges.empty()) return {};
  const int dimension = mesh.dimension;
  const bool is_globe = dimension == 2 && lies_on_globe(mesh);
  const bool is_section = dimension < mesh.space_dimension && !is_globe;
  const Tensor axes = is_section ? own_axes(mesh) : identity_tensor;
  const auto placed = [&](const PerCell<Tensor>& theta) {
    if (!is_globe && !is_section) return theta;
    std::vector<Tensor> values(is_globe || theta.varies() ? mesh.cells.size() : 1);
    for (std::size_t cell = 0; cell < values.size(); ++cell)
      values[cell] =
          in_space(theta[cell], is_globe ? compass_of(mesh.simplex(mesh.cells[cell])) : axes);
    return is_globe || theta.varies() ? PerCell(std::move(values)) : PerCell(values[0]);
  };
  const auto read = [&](const std::vector<Field>& fields, int count, const char* name, Sign sign) {
    return read_components(reader, mesh, fields, count, option_prefix + name, sign);
  };
  if (!parameters.theta.empty()) {
    const Components entries =
        read(parameters.theta, dimension * (dimension + 1) / 2, "theta", Sign::any);
    return {placed(for_cells(mesh, entries,
                             [&](std::size_t cell) {
                               return from_upper_triangle(entries, cell, dimension,
                                                          option_prefix + "theta");
                             })),
            std::nullopt};
  }
  const Components ranges = read(parameters.ranges, dimension, "ranges", Sign::positive);
  Components angles;
  if (!parameters.angles.empty()) {
    angles = read(parameters.angles, dimension * (dimension - 1) / 2, "angles", Sign::any);
  }
  Components all = ranges;
  all.insert(all.end(), angles.begin(), angles.end());
  return {placed(for_cells(mesh, all,
                           [&](std::size_t cell) { return from_axes(ranges, angles, cell); })),
          for_cells(mesh, ranges, [&](std::size_t cell) { return geometric_mean(ranges, cell); })};
}

}  // namespace whittle
