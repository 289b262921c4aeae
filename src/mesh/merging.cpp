#include "mesh/merging.hpp"

#include "mesh/disjoint_sets.hpp"
#include "mesh/point_tree.hpp"
#include "mesh/projection.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

/// Calls `visit` with each two corners of a cell, their squared distance, and whether it vanishes.
template <class Visit>
void for_each_pair(const Cells& mesh, const Polytope& cell, const Visit& visit) {
  // A shorter edge leaves simplices too flat for double precision.
  constexpr double shortest = 1e-11;
  const Point extent = box_of(mesh, cell).extent();
  const double vanishing = shortest * shortest * dot(extent, extent);
  for (int a = corner_count(cell) - 1; a > 0; --a) {
    for (int b = 0; b < a; ++b) {
      const Point edge = mesh.points[cell[a]] - mesh.points[cell[b]];
      const double squared = dot(edge, edge);
      visit(cell[a], cell[b], squared, squared <= vanishing);
    }
  }
}

void merge(MeshData& mesh, const std::vector<PetscInt>& survivors) {
  mesh.renumber_cells(survivors);
  for (Group& group : mesh.groups) {
    for (Polytope& member : group.members) member = renumbered(member, survivors);
  }
  for (PeriodicPair& pair : mesh.periodic) pair = {survivors[pair.image], survivors[pair.original]};
  drop_unused_vertices(mesh);
}

}  // namespace

double shortest_edge(const Cells& mesh, const Polytope& cell) {
  double least = Box::far;
  for_each_pair(mesh, cell, [&](PetscInt, PetscInt, double squared, bool collapsed) {
    if (!collapsed) least = std::min(least, squared);
  });
  return least < Box::far ? std::sqrt(least) : 0;
}

bool has_collapsed_edges(const Cells& mesh) {
  bool found = false;
  for (std::size_t cell = 0; cell < mesh.given_count() && !found; ++cell) {
    for_each_pair(mesh, mesh.given(cell),
                  [&](PetscInt, PetscInt, double, bool collapsed) { found |= collapsed; });
  }
  return found;
}

void merge_collapsed_edges(MeshData& mesh) {
  DisjointSets sets(mesh.points.size());
  for (std::size_t cell = 0; cell < mesh.given_count(); ++cell) {
    for_each_pair(mesh, mesh.given(cell), [&](PetscInt a, PetscInt b, double, bool collapsed) {
      if (collapsed) sets.join(a, b);
    });
  }
  merge(mesh, std::move(sets).firsts());
}

std::size_t merge_coincident_vertices(MeshData& mesh,
                                      const std::function<bool(PetscInt, PetscInt)>& may_merge) {
  const std::size_t before = mesh.points.size();
  std::vector<double> radii(before, Box::far);
  for (std::size_t index = 0; index < mesh.given_count(); ++index) {
    const Polytope cell = mesh.given(index);
    const double radius = same_place * shortest_edge(mesh, cell);
    for (int i = 0; i < corner_count(cell); ++i) radii[cell[i]] = std::min(radii[cell[i]], radius);
  }

  const PointTree tree(mesh.points);
  std::vector<PetscInt> survivors(before, no_vertex);
  for (PetscInt vertex = 0; vertex < count_of(survivors); ++vertex) {
    if (survivors[vertex] != no_vertex) continue;
    survivors[vertex] = vertex;
    const Point& point = mesh.points[vertex];
    tree.for_each_in(widened({point, point}, radii[vertex]), [&](std::size_t other) {
      if (survivors[other] == no_vertex &&
          norm(mesh.points[other] - point) <= std::min(radii[vertex], radii[other]) &&
          (!may_merge || may_merge(vertex, static_cast<PetscInt>(other))))
        survivors[other] = vertex;
    });
  }
  merge(mesh, survivors);
  return before - mesh.points.size();
}

}  // namespace whittle
