#include "space/basis.hpp"

#include "space/elements/cell_values.hpp"
#include "space/elements/linear.hpp"
#include "space/elements/multilinear.hpp"
#include "space/elements/quadratic.hpp"

namespace whittle {

std::shared_ptr<const Basis> make_basis(Element element, std::shared_ptr<const Mesh> mesh) {
  switch (element) {
    case Element::p2:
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
