#include "space/sites.hpp"

#include <limits>

#include "algebra/products.hpp"
#include "mesh/subdivision.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

/// The same for a cell in any mesh that has it.
std::array<std::int64_t, 8> name_of(const Mesh& mesh, std::size_t cell) {
  const Polytope corners = mesh.given(cell);
  std::array<std::int64_t, 8> orders{};
  for (int i = 0; i < corner_count(corners); ++i) orders[i] = mesh.names[corners[i]].order;
  std::sort(orders.begin(), orders.end());
  return orders;
}

/// For each given cell of `part`, its first simplex in `whole`.
std::vector<std::size_t> first_simplices(const Mesh& part, const Mesh& whole) {
  std::vector<std::size_t> firsts;
  for (std::size_t simplex = 0; firsts.size() < part.given_count(); ++simplex) {
    if (simplex == whole.cells.size()) throw Error("a region's cell is not in its mesh");
    if (&part == &whole ? whole.parent_of(simplex) == firsts.size()
                        : name_of(whole, whole.parent_of(simplex)) == name_of(part, firsts.size()))
      firsts.push_back(simplex);
  }
  return firsts;
}

/// Of the mean coefficients on a given cell, from its first simplex.
Metric mean_metric(const LocalMatern& field, std::size_t first) {
  const Mesh& mesh = field.mesh;
  double total = 0;
  double reaction = 0;
  Tensor theta{};
  for (std::size_t simplex = first;
       simplex < mesh.cells.size() && mesh.parent_of(simplex) == mesh.parent_of(first); ++simplex) {
    const double measure = mesh.simplex(mesh.cells[simplex]).measure();
    total += measure;
    reaction += measure * std::pow(field.coefficients.kappa[simplex], 2);
    for (int i = 0; i < 3; ++i)
      theta[i] = theta[i] + measure * field.coefficients.theta[simplex][i];
  }
  for (Point& row : theta) row = (1 / total) * row;
  return {std::sqrt(reaction / total), theta};
}

/// Where a cell's nodes and a point in it lie, from its first corner, so that a distant origin
/// costs no digits.
struct Offsets {
  Offsets(const Basis& basis, const Location& location);

  /// To within rounding, which the residual of a rough field would magnify.
  bool is_at_node() const {
    return std::any_of(nodes.begin(), nodes.end(),
                       [&](const Point& node) { return norm(point - node) <= rounding; });
  }

  std::vector<Point> nodes;  ///< In the order of Basis::nodes_of().
  Point point{};
  double rounding = 0;
};

Offsets::Offsets(const Basis& basis, const Location& location) {
  const Mesh& mesh = basis.mesh();
  const Polytope corners = mesh.given(mesh.parent_of(location.cell));
  const Point& origin = mesh.points[corners[0]];
  for (int i = 0; i < corner_count(corners); ++i) nodes.push_back(mesh.points[corners[i]] - origin);
  if (basis.element() == Element::p0) nodes = {mesh.centroid(corners) - origin};
  for (int edge = 0; basis.element() == Element::p2 && edge < edge_count(mesh.dimension); ++edge)
    nodes.push_back(0.5 * (nodes[simplex_edges[edge][0]] + nodes[simplex_edges[edge][1]]));

  const Simplex simplex = mesh.simplex(mesh.cells[location.cell]);
  for (int i = 0; i < simplex.corner_count(); ++i)
    point = point + location.weights[i] * (simplex.corners[i] - origin);
  rounding =
      1e-12 * simplex.longest_edge() + 4 * std::numeric_limits<double>::epsilon() * norm(origin);
}

struct NumberedSite {
  PetscInt number;
  Site site;
};

}  // namespace

std::vector<Site> sites_at(const Basis& basis, const LocalMatern& field,
                           const std::vector<Point>& points) {
  const Mesh& mesh = basis.mesh();
  MPI_Comm comm = mesh.comm();
  const PetscInt first_cell = sum_before(comm, static_cast<PetscInt>(mesh.given_count()));
  const bool varies = field.coefficients.vary();
  const std::vector<std::size_t> firsts =
      varies ? first_simplices(mesh, field.mesh) : std::vector<std::size_t>();
  const std::vector<Location>& locations = basis.locations_of(points);

  std::vector<NumberedSite> own;
  MatrixEntries shares;
  for (PetscInt number = 0; number < count_of(points); ++number) {
    const Location& location = locations[number];
    if (location.rank != rank_of(comm)) continue;
    Offsets offsets(basis, location);
    if (offsets.is_at_node()) continue;
    const std::size_t cell = mesh.parent_of(location.cell);
    const Metric metric = varies ? mean_metric(field, firsts[cell]) : Metric(field.coefficients, 0);
    for (Point& node : offsets.nodes) node = metric.stretch * node;
    const std::vector<double> weights = basis.values_at(location);
    own.push_back({number,
                   {first_cell + static_cast<PetscInt>(cell), metric.stretch * offsets.point,
                    offsets.nodes, weights, field.correlation}});

    // The variance is a mean of the nodes' with positive shares. Towards a Dirichlet boundary it
    // then falls linearly, as that of a rough field does.
    double total = 0;
    for (const double weight : weights) total += std::abs(weight);
    const std::vector<PetscInt> nodes = basis.nodes_of(cell);
    for (std::size_t i = 0; i < nodes.size(); ++i)
      shares.add(number, nodes[i], std::abs(weights[i]) / total);
  }

  const DenseMatrix variances =
      observed(make_sparse(comm, count_of(points), basis.size(), std::move(shares)),
               as_column(field.variances));
  std::vector<Site> sites(points.size());
  for (const auto& [number, site] : gather_to_all(comm, own)) {
    sites[number] = site;
    sites[number].sigma = std::sqrt(variances(number, 0));
  }
  return sites;
}

}  // namespace whittle
