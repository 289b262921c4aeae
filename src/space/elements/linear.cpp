#include "space/elements/linear.hpp"

namespace whittle {
namespace {

/// The integral of the product of two corners' hat functions, over a simplex of measure 1.
double hat_product(int corners, int i, int j) {
  return (i == j ? 2.0 : 1.0) / (corners * (corners + 1));
}

std::size_t place_in(const Polytope& cell, PetscInt vertex) {
  return std::find(cell.begin(), cell.end(), vertex) - cell.begin();
}

}  // namespace

std::pair<std::size_t, std::size_t> LinearBasis::simplices_of(std::size_t cell) const {
  const std::vector<PetscInt>& parents = mesh().parents;
  if (parents.empty()) return {cell, cell + 1};
  const auto [first, last] =
      std::equal_range(parents.begin(), parents.end(), static_cast<PetscInt>(cell));
  return {first - parents.begin(), last - parents.begin()};
}

std::vector<double> LinearBasis::values_at(const Location& location) const {
  const Polytope cell = mesh().given(mesh().parent_of(location.cell));
  std::vector<double> values(corner_count(cell), 0.0);
  for (int i = 0; i < mesh().corners_per_cell(); ++i)
    values[place_in(cell, mesh().cells[location.cell][i])] = location.weights[i];
  return values;
}

std::vector<double> LinearBasis::integrals_over(std::size_t cell) const {
  const Polytope corners = mesh().given(cell);
  std::vector<double> integrals(corner_count(corners), 0.0);
  for (auto [simplex, last] = simplices_of(cell); simplex < last; ++simplex) {
    const Corners& own = mesh().cells[simplex];
    const double share = mesh().simplex(own).measure() / mesh().corners_per_cell();
    for (int i = 0; i < mesh().corners_per_cell(); ++i)
      integrals[place_in(corners, own[i])] += share;
  }
  return integrals;
}

void LinearBasis::add_simplex(const Operator& form, std::size_t cell, Assembler& assembler) const {
  const int corners = mesh().corners_per_cell();
  const Simplex simplex = mesh().simplex(mesh().cells[cell]);
  const double measure = simplex.measure();
  const double reaction = form.reaction(cell);
  const std::array<Point, 4> gradients = simplex.gradients();
  std::array<Point, 4> fluxes{};
  for (int i = 0; i < corners; ++i)
    fluxes[i] = form.scale * (form.coefficients.theta[cell] * gradients[i]);
  assembler.for_pairs(
      mesh().cells[cell].data(), corners, [&](int i, int j, double& stiffness, double& mass) {
        const double product = measure * hat_product(corners, i, j);
        const auto [low, high] = std::minmax(i, j);  // Makes the matrix symmetric to the last bit.
        mass += product;
        stiffness += reaction * product + measure * dot(gradients[low], fluxes[high]);
      });
}

void LinearBasis::add_facet(const Operator& form, std::size_t facet, Assembler& assembler) const {
  const int corners = mesh().dimension;
  const Corners& vertices = form.boundary.facets[facet].corners;
  const double weight = form.scale * form.boundary.beta[facet] * mesh().simplex(vertices).measure();
  assembler.for_pairs(vertices.data(), corners,
                      [&](int i, int j, double& stiffness, double& /*mass*/) {
                        stiffness += weight * hat_product(corners, i, j);
                      });
}

Matrices LinearBasis::integrate(const Operator& form, const std::vector<double>& fixed) const {
  Assembler assembler = pairs_ == Pairs::in_given_cells && !mesh().polytopes.empty()
                            ? Assembler(mesh(), mesh().polytopes, fixed)
                            : Assembler(mesh(), mesh().cells, fixed);
  for (std::size_t cell = 0; cell < mesh().cells.size(); ++cell) add_simplex(form, cell, assembler);
  for (std::size_t facet = 0; facet < form.boundary.facets.size(); ++facet) {
    if (form.boundary.beta[facet] != dirichlet_beta) add_facet(form, facet, assembler);
  }
  return assembler.finish(form.prefix);
}

}  // namespace whittle
