#include "mesh/file_order.hpp"

#include "petsc/sorting.hpp"

namespace whittle {
namespace {

std::vector<std::int64_t> vertex_keys(const Mesh& mesh) {
  std::vector<std::int64_t> keys(mesh.owned_count());
  for (std::size_t i = 0; i < keys.size(); ++i) keys[i] = mesh.names[i].order;
  return keys;
}

std::vector<Corners> facet_keys(const Mesh& mesh, const std::vector<BoundaryFacet>& facets) {
  std::vector<Corners> keys(facets.size());
  for (std::size_t i = 0; i < keys.size(); ++i) keys[i] = name_of(mesh, facets[i].corners);
  return keys;
}

}  // namespace

Corners name_of(const Mesh& mesh, Corners corners) {
  for (PetscInt& vertex : corners) {
    if (vertex != no_vertex) vertex = static_cast<PetscInt>(mesh.names[vertex].order);
  }
  return sorted(corners);
}

FileOrder::FileOrder(const Mesh& mesh) : FileOrder(mesh.comm(), vertex_keys(mesh)) {}

FileOrder::FileOrder(const Mesh& mesh, const std::vector<BoundaryFacet>& facets)
    : exchange_(mesh.comm(), std::vector<int>(facets.size(), 0)),
      sequence_(sequence_of(exchange_.send(facet_keys(mesh, facets)))) {}

FileOrder::FileOrder(MPI_Comm comm, const std::vector<std::int64_t>& keys)
    : exchange_(comm, std::vector<int>(keys.size(), 0)),
      sequence_(sequence_of(exchange_.send(keys))) {}

}  // namespace whittle
