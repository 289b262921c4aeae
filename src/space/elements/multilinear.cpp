#include "space/elements/multilinear.hpp"

#include "petsc/objects.hpp"
#include "space/elements/tensor_cell.hpp"

namespace whittle {

bool MultilinearBasis::suits(const Mesh& mesh) {
  std::array<int, 2> tensor_and_other{};
  for (const Polytope& cell : mesh.polytopes) {
    if (corner_count(cell) != mesh.corners_per_cell())
      tensor_and_other[corner_count(cell) == 1 << mesh.dimension ? 0 : 1] = 1;
  }
  reduce_each(mesh.comm(), tensor_and_other, MPI_MAX);
  return mesh.dimension == 1 || tensor_and_other == std::array{1, 0};
}

MultilinearBasis::MultilinearBasis(std::shared_ptr<const Mesh> cells)
    : LinearBasis(std::move(cells)) {
  if (!suits(mesh())) {
    throw InputError(
        "multilinear elements (q1) need a mesh of quadrilaterals or hexahedra, with no pyramids or "
        "prisms; use p1");
  }
  collectively(mesh().comm(), [&] {
    for (std::size_t cell = 0; cell < mesh().polytopes.size(); ++cell) {
      if (is_simplex(cell)) continue;
      const TensorCell shape(mesh(), mesh().polytopes[cell]);
      is_affine_ = is_affine_ && shape.is_affine();
      if (shape.is_convex()) continue;
      throw InputError("multilinear elements (q1) need convex cells, and the one near " +
                       to_text(mesh().centroid(mesh().polytopes[cell]), mesh().space_dimension) +
                       " is not; mesh again, or use p1");
    }
  });
  is_affine_ = !any_rank(mesh().comm(), !is_affine_);
}

std::vector<double> MultilinearBasis::values_at(const Location& location) const {
  const std::size_t cell = mesh().parent_of(location.cell);
  if (is_simplex(cell)) return LinearBasis::values_at(location);
  const TensorCell::Values values =
      TensorCell(mesh(), mesh().given(cell)).values_at(location.point);
  return {values.begin(), values.begin() + (1 << mesh().dimension)};
}

std::vector<double> MultilinearBasis::integrals_over(std::size_t cell) const {
  if (is_simplex(cell)) return LinearBasis::integrals_over(cell);
  TensorCell::Matrix mass;
  TensorCell::Matrix diffusion;
  TensorCell(mesh(), mesh().given(cell)).integrate(identity_tensor, mass, diffusion);
  std::vector<double> integrals(1U << mesh().dimension, 0.0);
  for (int i = 0; i < count_of(integrals); ++i) {
    for (int j = 0; j < count_of(integrals); ++j)
      integrals[i] += mass[std::max(i, j)][std::min(i, j)];
  }
  return integrals;
}

std::optional<std::array<double, 2>> MultilinearBasis::mass_spectrum() const {
  if (!is_affine_) return std::nullopt;
  return {{std::pow(0.5, mesh().dimension), std::pow(1.5, mesh().dimension)}};
}

// The coefficients are given on the simplices that the cell is cut into, and it takes their mean.
void MultilinearBasis::add_tensor_cell(const Operator& form, std::size_t cell,
                                       Assembler& assembler) const {
  const auto [first, last] = simplices_of(cell);
  double reaction = form.reaction(first);
  Tensor theta = form.coefficients.theta[first];
  double total = 0;
  for (std::size_t simplex = first; simplex < last && form.coefficients.vary(); ++simplex) {
    const double measure = mesh().simplex(mesh().cells[simplex]).measure();
    const double share = measure / (total += measure);
    reaction += share * (form.reaction(simplex) - reaction);
    for (int i = 0; i < 3; ++i)
      theta[i] = theta[i] + share * (form.coefficients.theta[simplex][i] - theta[i]);
  }
  const Polytope& corners = mesh().polytopes[cell];
  TensorCell::Matrix products;
  TensorCell::Matrix diffusion;
  TensorCell(mesh(), corners).integrate(theta, products, diffusion);
  assembler.for_pairs(
      corners.data(), corner_count(corners), [&](int i, int j, double& stiffness, double& mass) {
        const auto [low, high] = std::minmax(i, j);
        mass += products[high][low];
        stiffness += reaction * products[high][low] + form.scale * diffusion[high][low];
      });
}

// A hexahedron's face is two facets, and each gives half of the face's term with its own beta.
void MultilinearBasis::add_face(const Operator& form, std::size_t facet,
                                Assembler& assembler) const {
  const BoundaryFacet& triangle = form.boundary.facets[facet];
  const Polytope face =
      TensorCell::face_with(mesh().given(mesh().parent_of(triangle.cell)), triangle.corners);
  TensorCell::Matrix products;
  TensorCell::Matrix diffusion;
  TensorCell(mesh(), face).integrate(identity_tensor, products, diffusion);
  const double weight = form.scale * form.boundary.beta[facet] / 2;
  assembler.for_pairs(face.data(), 4, [&](int i, int j, double& stiffness, double& /*mass*/) {
    stiffness += weight * products[std::max(i, j)][std::min(i, j)];
  });
}

Matrices MultilinearBasis::integrate(const Operator& form, const std::vector<double>& fixed) const {
  Assembler assembler(mesh(), mesh().all_given(), fixed);
  for (std::size_t cell = 0; cell < mesh().given_count(); ++cell) {
    is_simplex(cell) ? add_simplex(form, simplices_of(cell).first, assembler)
                     : add_tensor_cell(form, cell, assembler);
  }
  for (std::size_t facet = 0; facet < form.boundary.facets.size(); ++facet) {
    if (form.boundary.beta[facet] == dirichlet_beta) continue;
    const bool is_half_of_face =
        mesh().dimension == 3 && !is_simplex(mesh().parent_of(form.boundary.facets[facet].cell));
    is_half_of_face ? add_face(form, facet, assembler) : add_facet(form, facet, assembler);
  }
  return assembler.finish(form.prefix);
}

}  // namespace whittle
