#include "space/elements/quadratic.hpp"

#include "algebra/dense.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

constexpr int most_nodes = Subdivision::Nodes().size();
using CornerMatrix = std::array<std::array<double, 4>, 4>;
using NodeMatrix = std::array<std::array<double, most_nodes>, most_nodes>;

/// The shape functions on a simplex of measure 1. Each is a symmetric quadratic form in the
/// barycentric coordinates, so that its integrals have closed forms.
struct Shapes {
  explicit Shapes(int simplex_dimension);

  /// Of a product of barycentric coordinates.
  double integral(std::initializer_list<int> factors) const {
    std::array<int, 4> powers{};
    double value = 1;
    int denominator = dimension;
    for (const int corner : factors) value *= static_cast<double>(++powers[corner]) / ++denominator;
    return value;
  }

  int dimension;
  int count = dimension + 1 + edge_count(dimension);
  std::array<CornerMatrix, most_nodes> forms{};
  NodeMatrix mass{};

  /// Of the products of two functions' derivatives in each two barycentric coordinates.
  std::array<std::array<CornerMatrix, most_nodes>, most_nodes> derivatives{};
};

Shapes::Shapes(int simplex_dimension) : dimension(simplex_dimension) {
  const int corners = dimension + 1;
  for (int i = 0; i < corners; ++i) {
    for (int j = 0; j < corners; ++j) forms[i][i][j] = forms[i][j][i] = i == j ? 1 : -0.5;
  }
  for (int edge = 0; edge < edge_count(dimension); ++edge) {
    const auto [a, b] = simplex_edges[edge];
    forms[corners + edge][a][b] = forms[corners + edge][b][a] = 2;
  }
  for (int pair = 0; pair < count * count; ++pair) {
    const int i = pair / count;
    const int j = pair % count;
    for (int term = 0; term < 256; ++term) {
      const auto [a, b, c, d] = std::array{term % 4, term / 4 % 4, term / 16 % 4, term / 64};
      const double weight = forms[i][a][b] * forms[j][c][d];
      mass[i][j] += weight * integral({a, b, c, d});
      derivatives[i][j][a][c] += 4 * weight * integral({b, d});
    }
  }
}

const Shapes& shapes_of(int dimension) {
  static const std::array all{Shapes(0), Shapes(1), Shapes(2), Shapes(3)};
  return all[dimension];
}

double contracted(const CornerMatrix& first, const CornerMatrix& second) {
  double sum = 0;
  for (int a = 0; a < 4; ++a) {
    for (int b = 0; b < 4; ++b) sum += first[a][b] * second[a][b];
  }
  return sum;
}

const Mesh& of_simplices(const Mesh& mesh) {
  if (any_rank(mesh.comm(), mesh.given_count() != mesh.cells.size())) {
    throw InputError(
        "quadratic elements (p2) need a mesh of intervals, triangles or tetrahedra; use q1 or p1");
  }
  return mesh;
}

}  // namespace

QuadraticBasis::QuadraticBasis(std::shared_ptr<const Mesh> coarse)
    : ContinuousBasis(std::move(coarse)), subdivision_(subdivide(of_simplices(mesh()))) {}

std::vector<PetscInt> QuadraticBasis::local_nodes_of(std::size_t cell) const {
  const Subdivision::Nodes& all = subdivision_.nodes[cell];
  return {all.begin(), all.begin() + corner_count(all)};
}

std::vector<PetscInt> QuadraticBasis::local_nodes_of(const BoundaryFacet& facet) const {
  const Corners& cell = mesh().cells[facet.cell];
  const Subdivision::Nodes& all = subdivision_.nodes[facet.cell];
  const auto in_facet = [&](int corner) {
    return std::count(facet.corners.begin(), facet.corners.end(), cell[corner]) > 0;
  };
  // Leaving out one corner keeps the other corners and edges in their order.
  std::vector<PetscInt> own;
  for (int corner = 0; corner < mesh().corners_per_cell(); ++corner) {
    if (in_facet(corner)) own.push_back(all[corner]);
  }
  for (int edge = 0; edge < edge_count(mesh().dimension); ++edge) {
    if (in_facet(simplex_edges[edge][0]) && in_facet(simplex_edges[edge][1]))
      own.push_back(all[mesh().corners_per_cell() + edge]);
  }
  return own;
}

std::vector<double> QuadraticBasis::values_at(const Location& location) const {
  const Shapes& shapes = shapes_of(mesh().dimension);
  CornerMatrix products{};
  for (int a = 0; a <= shapes.dimension; ++a) {
    for (int b = 0; b <= shapes.dimension; ++b)
      products[a][b] = location.weights[a] * location.weights[b];
  }
  std::vector<double> values(shapes.count);
  for (int i = 0; i < shapes.count; ++i) values[i] = contracted(shapes.forms[i], products);
  return values;
}

std::vector<double> QuadraticBasis::integrals_over(std::size_t cell) const {
  const Shapes& shapes = shapes_of(mesh().dimension);
  const double measure = mesh().simplex(mesh().cells[cell]).measure();
  std::vector<double> integrals(shapes.count);
  for (int i = 0; i < shapes.count; ++i)
    integrals[i] = measure * std::accumulate(shapes.mass[i].begin(), shapes.mass[i].end(), 0.0);
  return integrals;
}

std::vector<double> QuadraticBasis::from_vertices(std::vector<double> values) const {
  const std::vector<double> at_vertices = mesh().with_copies(values);
  std::vector<double> middles(nodes().points.size(), -Box::far);
  for (std::size_t cell = 0; cell < mesh().cells.size(); ++cell) {
    const Corners& corners = mesh().cells[cell];
    for (int edge = 0; edge < edge_count(mesh().dimension); ++edge) {
      const auto [a, b] = simplex_edges[edge];
      middles[subdivision_.nodes[cell][mesh().corners_per_cell() + edge]] =
          (at_vertices[corners[a]] + at_vertices[corners[b]]) / 2;
    }
  }
  middles = nodes().combined(middles, MPI_MAX);
  std::copy(values.begin(), values.end(), middles.begin());
  return middles;
}

std::vector<double> QuadraticBasis::read(const FieldReader& reader, const NamedField& field) const {
  if (!std::holds_alternative<Field::File>(field.field.source()))
    return ContinuousBasis::read(reader, field);
  try {
    return FieldReader(nullptr, nodes()).at_vertices(field);
  } catch (const InputError&) {
    // The file has no row for each node, so it must be for the mesh's vertices or cells.
    return ContinuousBasis::read(reader, field);
  }
}

std::optional<std::array<double, 2>> QuadraticBasis::mass_spectrum() const {
  const Shapes& shapes = shapes_of(mesh().dimension);
  DenseMatrix scaled(shapes.count, shapes.count);
  for (int i = 0; i < shapes.count; ++i) {
    for (int j = 0; j < shapes.count; ++j)
      scaled(i, j) = shapes.mass[i][j] / std::sqrt(shapes.mass[i][i] * shapes.mass[j][j]);
  }
  const std::vector<double> eigenvalues = diagonalise(scaled);
  return {{eigenvalues.back(), eigenvalues.front()}};
}

Matrices QuadraticBasis::integrate(const Operator& form, const std::vector<double>& fixed) const {
  Assembler assembler(nodes(), subdivision_.nodes, fixed);
  const Shapes& shapes = shapes_of(mesh().dimension);
  for (std::size_t cell = 0; cell < mesh().cells.size(); ++cell) {
    const Simplex simplex = mesh().simplex(mesh().cells[cell]);
    const double measure = simplex.measure();
    const std::array<Point, 4> gradients = simplex.gradients();
    CornerMatrix metric{};
    for (int a = 0; a < 4; ++a) {
      const Point flux = form.scale * (form.coefficients.theta[cell] * gradients[a]);
      for (int b = 0; b < 4; ++b) metric[a][b] = dot(flux, gradients[b]);
    }
    NodeMatrix lower;
    for (int i = 0; i < shapes.count; ++i) {
      for (int j = 0; j <= i; ++j)
        lower[i][j] =
            form.reaction(cell) * shapes.mass[i][j] + contracted(shapes.derivatives[i][j], metric);
    }
    assembler.for_pairs(subdivision_.nodes[cell].data(), shapes.count,
                        [&](int i, int j, double& stiffness, double& mass) {
                          const auto [low, high] = std::minmax(i, j);
                          mass += measure * shapes.mass[high][low];
                          stiffness += measure * lower[high][low];
                        });
  }

  const Shapes& facet_shapes = shapes_of(mesh().dimension - 1);
  for (std::size_t index = 0; index < form.boundary.facets.size(); ++index) {
    if (form.boundary.beta[index] == dirichlet_beta) continue;
    const BoundaryFacet& facet = form.boundary.facets[index];
    const double weight =
        form.scale * form.boundary.beta[index] * mesh().simplex(facet.corners).measure();
    assembler.for_pairs(local_nodes_of(facet).data(), facet_shapes.count,
                        [&](int i, int j, double& stiffness, double& /*mass*/) {
                          stiffness += weight * facet_shapes.mass[std::max(i, j)][std::min(i, j)];
                        });
  }
  return assembler.finish(form.prefix);
}

}  // namespace whittle
