#include "mesh/subdivision.hpp"

#include <tuple>

#include "mesh/periodic.hpp"
#include "petsc/objects.hpp"
#include "petsc/sorting.hpp"

namespace whittle {
namespace {

using Ends = std::pair<PetscInt, PetscInt>;

/// An edge as one rank has it. Across a periodic seam, the same edge has another middle.
struct Edge {
  std::array<PetscInt, 2> indices;  ///< Global, and ascending.
  SortKey orders;
  Point middle;

  bool operator<(const Edge& other) const {
    return std::tie(indices, middle) < std::tie(other.indices, other.middle);
  }
};

Ends ends_of(const Corners& cell, int edge) {
  return std::minmax(cell[simplex_edges[edge][0]], cell[simplex_edges[edge][1]]);
}

std::vector<Ends> local_edges(const Mesh& mesh) {
  std::vector<Ends> edges;
  edges.reserve(mesh.cells.size() * edge_count(mesh.dimension));
  for (const Corners& cell : mesh.cells) {
    for (int edge = 0; edge < edge_count(mesh.dimension); ++edge)
      edges.push_back(ends_of(cell, edge));
  }
  std::sort(edges.begin(), edges.end());
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  return edges;
}

/// An edge is known by its ends, and with two cells to a period two edges have the same ones.
void require_short_edges(const Mesh& mesh, const std::vector<Ends>& edges) {
  bool too_long = false;
  for (const Point& period : periods_of(mesh)) {
    for (const auto& [first, second] : edges) {
      const double along = dot(mesh.points[second] - mesh.points[first], period);
      too_long = too_long || std::abs(along) > 0.499 * dot(period, period);
    }
  }
  if (any_rank(mesh.comm(), too_long))
    throw InputError(
        "quadratic elements need edges shorter than half of a period; refine the mesh");
}

/// In the numbering of Subdivision::Nodes.
const std::vector<Corners>& children_of(int dimension) {
  static const std::array<std::vector<Corners>, 3> children{
      {{{0, 2, -1, -1}, {2, 1, -1, -1}},
       {{0, 3, 4, -1}, {3, 1, 5, -1}, {4, 5, 2, -1}, {3, 5, 4, -1}},
       {{0, 4, 5, 7},
        {4, 1, 6, 8},
        {5, 6, 2, 9},
        {7, 8, 9, 3},
        {5, 8, 4, 7},
        {5, 8, 7, 9},
        {5, 8, 9, 6},
        {5, 8, 6, 4}}}};
  return children[dimension - 1];
}

struct Node {
  PetscInt index;
  VertexName name;
  Point point;
};

/// The nodes on the edges that arrive at their owner: those that it owns, and the one of each.
std::pair<std::vector<Node>, std::vector<Node>> number_edges(const Mesh& mesh,
                                                             const std::vector<Edge>& edges) {
  std::vector<Node> owned;
  std::vector<SortKey> keys;
  std::vector<std::size_t> places(edges.size());
  const Edge* previous = nullptr;
  for (const PetscInt i : sequence_of(edges)) {
    if (previous == nullptr || previous->indices != edges[i].indices) {
      owned.push_back({0, {}, edges[i].middle});
      keys.push_back(edges[i].orders);
    }
    places[i] = owned.size() - 1;
    previous = &edges[i];
  }

  VertexName next{0, 1};
  for (const VertexName& name : mesh.names)
    next = {std::max(next.order, name.order + 1), std::max(next.tag, name.tag + 1)};
  next = {reduce(mesh.comm(), next.order, MPI_MAX), reduce(mesh.comm(), next.tag, MPI_MAX)};
  const std::vector<std::int64_t> orders = sorted_places(mesh.comm(), keys);
  PetscInt index =
      sum_before(mesh.comm(), mesh.owned_count() + count_of(owned)) + mesh.owned_count();
  for (std::size_t i = 0; i < owned.size(); ++i) {
    owned[i].index = index++;
    owned[i].name = {next.order + orders[i], next.tag + orders[i]};
  }
  std::vector<Node> answers(edges.size());
  for (std::size_t i = 0; i < edges.size(); ++i) answers[i] = owned[places[i]];
  return {std::move(owned), std::move(answers)};
}

}  // namespace

Subdivision subdivide(const Mesh& coarse) {
  MPI_Comm comm = coarse.comm();
  const std::vector<Ends> ends = local_edges(coarse);
  require_short_edges(coarse, ends);
  // A periodic image may have a name of its own, and its edges must not.
  const std::vector<VertexName> names = coarse.with_copies(
      std::vector(coarse.names.begin(), coarse.names.begin() + coarse.owned_count()));
  std::vector<Edge> edges;
  std::vector<int> owners;
  for (const auto& [a, b] : ends) {
    const auto [low, high] = std::minmax(coarse.global_indices()[a], coarse.global_indices()[b]);
    const auto [early, late] = std::minmax(names[a].order, names[b].order);
    edges.push_back({{low, high},
                     {static_cast<double>(early), static_cast<double>(late)},
                     0.5 * (coarse.points[a] + coarse.points[b])});
    owners.push_back(coarse.owner_of(low));
  }
  const AllToAll exchange(comm, owners);
  const auto [owned, answers] = number_edges(coarse, exchange.send(edges));
  const std::vector<Node> middles = exchange.reply(answers);

  MeshData piece{{coarse.dimension, coarse.space_dimension, coarse.points, {}}, coarse.names, {}};
  std::vector<PetscInt> unknowns(coarse.owned_count());
  const PetscInt first = sum_before(comm, coarse.owned_count() + count_of(owned));
  std::iota(unknowns.begin(), unknowns.end(), first);
  unknowns = coarse.with_copies(unknowns);
  for (PetscInt copy = coarse.owned_count(); copy < count_of(unknowns); ++copy)
    unknowns[copy] = -(unknowns[copy] + 1);
  const auto add = [&](PetscInt unknown, const VertexName& name, const Point& point) {
    unknowns.push_back(unknown);
    piece.names.push_back(name);
    piece.points.push_back(point);
    return count_of(unknowns) - 1;
  };
  for (const Node& node : owned) add(node.index, node.name, node.point);
  std::vector<PetscInt> places(edges.size());
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const Node& node = middles[i];
    const bool is_own = owners[i] == rank_of(comm) && node.point == edges[i].middle;
    places[i] = is_own ? count_of(coarse.points) + node.index - first - coarse.owned_count()
                       : add(-(node.index + 1), node.name, edges[i].middle);
  }

  std::vector<Subdivision::Nodes> nodes(coarse.cells.size());
  for (std::size_t cell = 0; cell < nodes.size(); ++cell) {
    nodes[cell].fill(no_vertex);
    auto* next =
        std::copy_n(coarse.cells[cell].begin(), coarse.corners_per_cell(), nodes[cell].data());
    for (int edge = 0; edge < edge_count(coarse.dimension); ++edge) {
      const auto found =
          std::lower_bound(ends.begin(), ends.end(), ends_of(coarse.cells[cell], edge));
      *next++ = places[found - ends.begin()];
    }
    for (Corners child : children_of(coarse.dimension)) {
      for (PetscInt& corner : child) corner = corner == no_vertex ? no_vertex : nodes[cell][corner];
      piece.cells.push_back(child);
    }
  }
  Mesh fine(comm, std::move(piece), unknowns);
  for (Subdivision::Nodes& cell : nodes) cell = renumbered(cell, fine.places());
  return {std::move(fine), std::move(nodes)};
}

}  // namespace whittle
