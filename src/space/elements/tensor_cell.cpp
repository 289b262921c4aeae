#include "space/elements/tensor_cell.hpp"

#include "algebra/quadrature.hpp"
#include "mesh/polytopes.hpp"

namespace whittle {
namespace {

constexpr std::array<Point, 8> reference_corners{
    {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}}};
constexpr Point reference_centre{0.5, 0.5, 0.5};

const std::vector<QuadraturePoint>& rule_for(bool is_affine, double distortion) {
  constexpr int most_points = 12;
  static const auto rules = [] {
    std::array<std::vector<QuadraturePoint>, most_points + 1> all;
    for (int count = 2; count <= most_points; ++count) all[count] = gauss_legendre(count);
    return all;
  }();
  if (is_affine) return rules[2];
  // 1 over the Jacobian has its pole 1 / distortion from the middle, in half-widths of the cell.
  const double rate = std::acosh(1 / std::clamp(distortion, 1e-9, 0.999));
  return rules[static_cast<int>(
      std::clamp(std::ceil(1.5 + std::log(1e9) / (2 * rate)), 3.0, 1.0 * most_points))];
}

}  // namespace

TensorCell::TensorCell(const Cells& mesh, const Polytope& corners)
    : count_(corner_count(corners)),
      dimension_(count_ == 4 ? 2 : 3),
      origin_(mesh.points[corners[0]]) {
  for (int i = 0; i < count_; ++i) offsets_[i] = mesh.points[corners[i]] - origin_;
  normal_ = cross(offsets_[2], offsets_[3] - offsets_[1]);
  const Tensor middle = tangents_of(shapes_at(reference_centre));
  const Tensor to_reference = inverse(transpose(middle));
  for (int i = 0; i < count_; ++i) {
    is_affine_ = is_affine_ && norm(to_reference * offsets_[i] - reference_corners[i]) < 1e-10;
  }
  if (is_affine_) return;

  Values jacobians{};
  for (int i = 0; i < count_; ++i)
    jacobians[i] = determinant(tangents_of(shapes_at(reference_corners[i])));
  for (int i = 0; i < count_; ++i) {
    for (int j = 0; j < i; ++j) {
      if (norm(reference_corners[i] - reference_corners[j]) > 1) continue;
      // A straight corner, where the Jacobian is zero but for rounding, is allowed, but a
      // collapsed edge is not.
      const double change =
          std::abs(jacobians[i] - jacobians[j]) / std::abs(jacobians[i] + jacobians[j]);
      distortion_ = std::max(distortion_, std::isnan(change) ? 1 : (1 - 1e-8) * change);
    }
  }
  if (!(std::abs(determinant(middle)) > 0)) distortion_ = 1;
}

TensorCell::Shapes TensorCell::shapes_at(const Point& reference) const {
  Shapes shapes{};
  for (int i = 0; i < count_; ++i) {
    Point factors{1, 1, 1};
    Point slopes{};
    for (int axis = 0; axis < dimension_; ++axis) {
      slopes[axis] = 2 * reference_corners[i][axis] - 1;
      factors[axis] = 1 - reference_corners[i][axis] + slopes[axis] * reference[axis];
    }
    shapes.values[i] = factors[0] * factors[1] * factors[2];
    shapes.derivatives[i] = {slopes[0] * factors[1] * factors[2],
                             factors[0] * slopes[1] * factors[2],
                             factors[0] * factors[1] * slopes[2]};
  }
  return shapes;
}

Tensor TensorCell::tangents_of(const Shapes& shapes) const {
  Tensor tangents{};
  for (int i = 1; i < count_; ++i) {
    for (int axis = 0; axis < dimension_; ++axis)
      tangents[axis] = tangents[axis] + shapes.derivatives[i][axis] * offsets_[i];
  }
  if (dimension_ == 2) {
    const Point normal = cross(tangents[0], tangents[1]);
    if (norm(normal) > 0) tangents[2] = std::copysign(1.0, dot(normal, normal_)) * unit(normal);
  }
  return tangents;
}

TensorCell::Values TensorCell::values_at(const Point& point) const {
  constexpr int most_steps = 40;
  Point reference = reference_centre;
  for (int step = 0; step < most_steps; ++step) {
    const Shapes shapes = shapes_at(reference);
    Point miss = point - origin_;
    for (int i = 1; i < count_; ++i) miss = miss - shapes.values[i] * offsets_[i];
    Point change = inverse(transpose(tangents_of(shapes))) * miss;
    if (dimension_ == 2) change[2] = 0;
    if (!(norm(change) > 1e-14)) break;
    // A warped face's triangles reach a little beyond the cell, and no point is far beyond it.
    for (int axis = 0; axis < dimension_; ++axis)
      reference[axis] = std::clamp(reference[axis] + change[axis], -0.25, 1.25);
  }
  return shapes_at(reference).values;
}

void TensorCell::integrate(const Tensor& theta, Matrix& mass, Matrix& diffusion) const {
  const std::vector<QuadraturePoint>& rule = rule_for(is_affine_, distortion_);
  const std::vector<QuadraturePoint> flat{{0, 1}};
  mass = diffusion = {};
  for (const QuadraturePoint& z : dimension_ == 3 ? rule : flat) {
    for (const QuadraturePoint& y : rule) {
      for (const QuadraturePoint& x : rule) {
        const Shapes shapes = shapes_at({x.place, y.place, z.place});
        const Tensor tangents = tangents_of(shapes);
        const Tensor to_gradient = inverse(tangents);
        const double weight = x.weight * y.weight * z.weight * std::abs(determinant(tangents));
        std::array<Point, 8> gradients;
        for (int i = 0; i < count_; ++i) {
          gradients[i] = to_gradient * shapes.derivatives[i];
          const Point flux = weight * (theta * gradients[i]);
          for (int j = 0; j <= i; ++j) {
            mass[i][j] += weight * shapes.values[i] * shapes.values[j];
            diffusion[i][j] += dot(flux, gradients[j]);
          }
        }
      }
    }
  }
}

Polytope TensorCell::face_with(const Polytope& hexahedron, const Corners& triangle) {
  Polytope found{};
  for_each_face(3, hexahedron, [&](const Corners& face) {
    const auto in_face = [&](PetscInt corner) {
      return std::count(face.begin(), face.end(), corner) > 0;
    };
    if (std::all_of(triangle.begin(), triangle.begin() + 3, in_face)) found = as_polytope(face);
  });
  return found;
}

}  // namespace whittle
