#include "prior/check/node_geometry.hpp"

#include "mesh/facets.hpp"
#include "mesh/periodic.hpp"

namespace whittle {
namespace {

Tensor to_ranges_in(const Matern& matern, std::size_t cell) {
  Tensor map = Metric(matern.coefficients, cell).stretch;
  for (Point& row : map) row = (1 / matern.range_factor()) * row;
  return map;
}

std::vector<int> axes_spanned(const Box& box) {
  std::vector<int> axes;
  for (int axis = 0; axis < 3; ++axis) {
    if (box.extent()[axis] > 1e-9 * box.diagonal()) axes.push_back(axis);
  }
  return axes;
}

/// Collective. Whether any vertex is one unknown with a vertex elsewhere.
bool joins_distant_vertices(const Mesh& mesh) {
  const std::vector<Point> originals =
      mesh.with_copies(std::vector(mesh.points.begin(), mesh.points.begin() + mesh.owned_count()));
  double farthest = 0;
  for (std::size_t i = 0; i < originals.size(); ++i)
    farthest = std::max(farthest, norm(originals[i] - mesh.points[i]));
  return any_rank(mesh.comm(), farthest > 1e-6 * mesh.box().diagonal());
}

}  // namespace

NodeGeometry::NodeGeometry(const MeshPrior& prior)
    : comm_(prior.mesh().comm()), points_(prior.domain().points()) {
  find_periods(prior.mesh());
  read_coefficients(prior);
  measure_cells(prior);
  find_boundary(prior.domain());
}

void NodeGeometry::find_periods(const Mesh& mesh) {
  periods_ = periods_of(mesh);
  if (periods_.empty() && joins_distant_vertices(mesh)) obstacle_ = "the mesh repeats by rotation";
}

void NodeGeometry::read_coefficients(const MeshPrior& prior) {
  const Matern& matern = prior.matern;
  const auto range_in = [&](std::size_t cell) {
    return matern.range_factor() / matern.coefficients.kappa[cell];
  };
  if (!matern.coefficients.vary()) {
    to_ranges_ = PerCell(to_ranges_in(matern, 0));
    ranges_ = PerCell(range_in(0));
    return;
  }
  obstacle_ = matern.coefficients.kappa.varies() ? "the range varies" : "the anisotropy varies";
  ranges_ = PerCell(prior.at_nodes(range_in));
  std::vector<Tensor> maps(points_.size(), Tensor{});
  for (int row = 0; row < 3; ++row) {
    for (int column = 0; column <= row; ++column) {
      const std::vector<double> entries =
          prior.at_nodes([&](std::size_t cell) { return to_ranges_in(matern, cell)[row][column]; });
      for (std::size_t node = 0; node < maps.size(); ++node)
        maps[node][row][column] = entries[node];
    }
  }
  to_ranges_ = PerCell(std::move(maps));
}

void NodeGeometry::measure_cells(const MeshPrior& prior) {
  const Mesh& mesh = prior.mesh();
  const std::vector<int> axes = axes_spanned(prior.domain().mesh().box());
  may_be_curved_ = count_of(axes) > mesh.dimension;
  if (may_be_curved_) {
    directions_ = {"the mesh"};
    sizes_ = {prior.at_nodes([&](std::size_t cell) {
      return Metric(prior.matern.coefficients, cell)
                 .stretched(mesh.simplex(mesh.cells[cell]))
                 .size() /
             prior.matern.range_factor();
    })};
    return;
  }
  for (const int axis : axes) {
    directions_.emplace_back(1, "xyz"[axis]);
    std::vector<double>& sizes = sizes_.emplace_back(prior.at_nodes([&](std::size_t cell) {
      Box box;
      for (int corner = 0; corner <= mesh.dimension; ++corner)
        box.include(mesh.points[mesh.cells[cell][corner]]);
      return box.extent()[axis];
    }));
    for (PetscInt node = 0; node < size(); ++node)
      sizes[node] *= norm(to_ranges_[node] * identity_tensor[axis]);
  }
}

void NodeGeometry::find_boundary(const Basis& domain) {
  const Mesh& mesh = domain.mesh();
  std::vector<double> has_facet(mesh.cells.size(), 0.0);
  for (const BoundaryFacet& facet : boundary_facets(mesh)) {
    has_facet[facet.cell] = 1;
    Point sum{};
    for (int corner = 0; corner < mesh.dimension; ++corner)
      sum = sum + mesh.points[facet.corners[corner]];
    facet_centres_.push_back((1.0 / mesh.dimension) * sum);
  }
  boundary_share_ = domain.from_simplices(has_facet);
}

NodeGeometry::Place NodeGeometry::place(PetscInt node) const {
  double coarsest = 0;
  for (const std::vector<double>& sizes : sizes_) coarsest = std::max(coarsest, sizes[node]);
  return {points_[node], to_ranges_[node], ranges_[node], coarsest};
}

double NodeGeometry::distance(const Place& from, const Point& to) const {
  Point step = from.to_ranges * (to - from.point);
  // Skew periods can take a second round.
  for (int round = 0; round < 2; ++round) {
    for (const Point& period : periods_) {
      const Point turn = from.to_ranges * period;
      step = step - std::round(dot(step, turn) / dot(turn, turn)) * turn;
    }
  }
  return norm(step);
}

std::vector<double> NodeGeometry::depths(const std::vector<Place>& places) const {
  std::vector<double> result(places.size(), Box::far);
  for (std::size_t i = 0; i < places.size(); ++i) {
    for (const Point& centre : facet_centres_)
      result[i] = std::min(result[i], distance(places[i], centre));
  }
  reduce_each(comm_, result, MPI_MIN);
  return result;
}

}  // namespace whittle
