#include "space/basis.hpp"

#include "petsc/memory.hpp"
#include "space/elements/cell_values.hpp"
#include "space/elements/linear.hpp"
#include "space/elements/multilinear.hpp"
#include "space/elements/quadratic.hpp"

namespace whittle {
namespace {

/// They have the unknowns of the mesh refined once.
void require_room_for_quadratics(const Mesh& mesh) {
  constexpr double bytes_of_refined_cell = 250;
  const double refined = std::ldexp(static_cast<double>(mesh.cells.size()), mesh.dimension);
  require_memory(mesh.comm(), bytes_of_refined_cell * refined, "a quadratic space on this mesh",
                 "use linear elements, a coarser mesh, or more machines");
}

}  // namespace

const std::vector<Location>& Basis::locations_of(const std::vector<Point>& points) const {
  const auto is_same = [](const Point& a, const Point& b) {
    return a[0] == b[0] && a[1] == b[1] && (a[2] == b[2] || (std::isnan(a[2]) && std::isnan(b[2])));
  };
  if (!std::equal(points.begin(), points.end(), located_.begin(), located_.end(), is_same)) {
    locations_ = locate(mesh(), points);
    located_ = points;
  }
  return locations_;
}

std::shared_ptr<const Basis> make_basis(Element element, std::shared_ptr<const Mesh> mesh) {
  switch (element) {
    case Element::p2:
      require_room_for_quadratics(*mesh);
      return std::make_shared<QuadraticBasis>(std::move(mesh));
    case Element::q1:
      return std::make_shared<MultilinearBasis>(std::move(mesh));
    case Element::p0:
      return std::make_shared<CellBasis>(std::move(mesh));
    case Element::p1:
      break;
  }
  return std::make_shared<LinearBasis>(std::move(mesh));
}

}  // namespace whittle
