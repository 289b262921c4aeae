#include "mesh/facets.hpp"

#include "mesh/pairing.hpp"
#include "petsc/objects.hpp"
#include "support/hash.hpp"

namespace whittle {
namespace {

/// Marks the vertices of facets that occur an odd number of times on this rank. A facet's hash is
/// XORed into its vertices, so that facets between two cells cancel without being sorted.
std::vector<std::uint64_t> unpaired_marks(const Mesh& mesh) {
  std::vector<std::uint64_t> marks(mesh.points.size(), 0);
  const int corners = mesh.corners_per_cell();
  for (const Corners& cell : mesh.cells) {
    std::array<std::uint64_t, 4> hashes{};
    for (int corner = 0; corner < corners; ++corner) hashes[corner] = scramble(cell[corner]);
    const std::uint64_t whole = hashes[0] + hashes[1] + hashes[2] + hashes[3];
    std::uint64_t all_facets = 0;
    for (int corner = 0; corner < corners; ++corner) {
      hashes[corner] = scramble(whole - hashes[corner]);
      all_facets ^= hashes[corner];
    }
    for (int corner = 0; corner < corners; ++corner) {
      marks[cell[corner]] ^= all_facets ^ hashes[corner];
    }
  }
  return marks;
}

}  // namespace

std::vector<BoundaryFacet> boundary_facets(const Mesh& mesh) {
  // Where three cells meet at a facet, two may cancel on one rank: marks of copies must count too.
  const std::vector<std::uint64_t> marks = unpaired_marks(mesh);
  std::vector<double> marked(marks.size());
  std::transform(marks.begin(), marks.end(), marked.begin(), [](auto mark) { return mark != 0; });
  marked = mesh.with_copies(mesh.combined(marked, MPI_MAX));

  std::vector<std::pair<PetscInt, int>> candidates;
  std::vector<Corners> keys;
  std::vector<int> rendezvous_ranks;
  for (PetscInt cell = 0; cell < count_of(mesh.cells); ++cell) {
    const Corners& corners = mesh.cells[cell];
    double marked_corners = 0;
    for (int i = 0; i < mesh.corners_per_cell(); ++i) marked_corners += marked[corners[i]];
    for (int opposite = 0; opposite < mesh.corners_per_cell(); ++opposite) {
      if (marked_corners - marked[corners[opposite]] < mesh.dimension) continue;
      candidates.emplace_back(cell, opposite);
      keys.push_back(sorted(renumbered(facet_opposite(corners, opposite), mesh.global_indices())));
      rendezvous_ranks.push_back(mesh.owner_of(keys.back()[0]));
    }
  }
  const std::vector<int> counts = occurrences_of(mesh.comm(), keys, rendezvous_ranks);

  std::vector<BoundaryFacet> facets;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    if (counts[i] != 1) continue;
    const auto [cell, opposite] = candidates[i];
    const Point inward = mesh.simplex(mesh.cells[cell]).gradients()[opposite];
    facets.push_back({facet_opposite(mesh.cells[cell], opposite), cell, unit(-1 * inward)});
  }
  return facets;
}

}  // namespace whittle
