#include "space/assembly.hpp"

#include "space/pattern.hpp"

namespace whittle {
namespace {

/// The integral of the product of two corners' hat functions, over a simplex of measure 1.
double hat_product(int corners, int i, int j) {
  return (i == j ? 2.0 : 1.0) / (corners * (corners + 1));
}

std::vector<bool> fixed_vertices(const Mesh& mesh, const RobinBoundary& boundary) {
  std::vector<double> marks(mesh.points.size(), 0);
  for (std::size_t facet = 0; facet < boundary.facets.size(); ++facet) {
    if (boundary.beta[facet] != dirichlet_beta) continue;
    for (int i = 0; i < mesh.dimension; ++i) marks[boundary.facets[facet].corners[i]] = 1;
  }
  marks = mesh.with_copies(mesh.combined(marks, MPI_MAX));
  return {marks.begin(), marks.end()};
}

}  // namespace

Matrices assemble(const Mesh& mesh, const Coefficients& coefficients, const RobinBoundary& boundary,
                  double scale, const std::string& prefix) {
  const Pattern pattern(mesh);
  std::vector<bool> fixed = fixed_vertices(mesh, boundary);
  std::vector<double> stiffness(pattern.size(), 0);
  std::vector<double> mass(pattern.size(), 0);
  const auto for_pairs = [&](const Corners& corners, int count, const auto& add) {
    for (int i = 0; i < count; ++i) {
      for (int j = 0; j < count; ++j) {
        if (i != j && (fixed[corners[i]] || fixed[corners[j]])) continue;
        add(i, j, pattern.place(corners[i], corners[j]));
      }
    }
  };

  const int corners = mesh.corners_per_cell();
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    const Simplex simplex = mesh.simplex(mesh.cells[cell]);
    const double measure = simplex.measure();
    const double reaction = scale * coefficients.kappa[cell] * coefficients.kappa[cell];
    const std::array<Point, 4> gradients = simplex.gradients();
    std::array<Point, 4> fluxes{};
    for (int i = 0; i < corners; ++i) fluxes[i] = scale * (coefficients.theta[cell] * gradients[i]);
    for_pairs(mesh.cells[cell], corners, [&](int i, int j, std::size_t place) {
      const double product = measure * hat_product(corners, i, j);
      const auto [low, high] = std::minmax(i, j);  // Makes the matrix symmetric to the last bit.
      mass[place] += product;
      stiffness[place] += reaction * product + measure * dot(gradients[low], fluxes[high]);
    });
  }
  for (std::size_t facet = 0; facet < boundary.facets.size(); ++facet) {
    if (boundary.beta[facet] == dirichlet_beta) continue;
    const Corners& vertices = boundary.facets[facet].corners;
    const double weight = scale * boundary.beta[facet] * mesh.simplex(vertices).measure();
    for_pairs(vertices, mesh.dimension, [&](int i, int j, std::size_t place) {
      stiffness[place] += weight * hat_product(mesh.dimension, i, j);
    });
  }
  fixed.resize(mesh.owned_count());
  return {pattern.make_matrix(stiffness, prefix), pattern.make_matrix(mass, prefix),
          std::move(fixed)};
}

Handle<Mat> assemble_mass(const Mesh& mesh) {
  return assemble(mesh, {}, {}, 1).mass;
}

}  // namespace whittle
