#include "mesh/build_plex.hpp"

#include "mesh/labels.hpp"
#include "mesh/periodic.hpp"
#include "mesh/plex.hpp"
#include "mesh/room.hpp"

namespace whittle {

void require_refinable(MPI_Comm comm, const MeshData& piece, int refinements) {
  if (refinements < 0) throw InputError("the number of refinements must not be negative");
  if (refinements == 0) return;
  const double cells = reduce(comm, static_cast<double>(piece.given_count()), MPI_SUM) *
                       std::pow(2.0, piece.dimension * refinements);
  require_room_for_mesh(comm, cells, piece.dimension, true,
                        "refined " + std::to_string(refinements) + " times, the mesh",
                        "use fewer refinements");
  if (!piece.periodic.empty())
    throw InputError(
        "a mesh file that is periodic, or that pinches out across its cells, cannot be refined "
        "here; refine it in the program that made it");
}

Handle<DM> build_plex(MPI_Comm comm, const MeshData& piece, const MeshOptions& options) {
  require_refinable(comm, piece, options.refinements);
  Handle<DM> dm = make_plex(comm, piece);
  if (options.labels || options.refinements > 0) dm = interpolate(dm);
  add_labels(dm, piece);
  for (int level = 0; level < options.refinements; ++level) dm = refine(dm);
  join_periodic_vertices(dm, piece.periodic);
  return dm;
}

MeshData whole_mesh_of(DM dm, std::vector<Group> groups) {
  const Mesh mesh(dm);
  MeshData whole{mesh, mesh.names, std::move(groups)};
  std::vector<PetscInt> orders;
  for (const VertexName& name : mesh.names) {
    whole.points[name.order] = mesh.points[orders.size()];
    whole.names[name.order] = name;
    orders.push_back(static_cast<PetscInt>(name.order));
  }
  whole.renumber_cells(orders);
  for (Group& group : whole.groups) {
    group.members = members_of(dm, mesh, group);
    for (Polytope& member : group.members) member = renumbered(member, orders);
  }
  return whole;
}

MeshData refined(const MeshData& whole, int times) {
  if (times == 0) return whole;
  return whole_mesh_of(build_plex(PETSC_COMM_SELF, whole, {times, true}), whole.groups);
}

}  // namespace whittle
