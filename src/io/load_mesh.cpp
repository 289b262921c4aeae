#include "io/load_mesh.hpp"

#include "io/formats/formats.hpp"
#include "mesh/built_in.hpp"
#include "mesh/labels.hpp"
#include "mesh/partition.hpp"
#include "mesh/periodic.hpp"
#include "mesh/plex.hpp"
#include "petsc/text.hpp"

namespace whittle {
namespace {

void require_refinable(const MeshData& piece, MPI_Comm comm, int refinements) {
  // An interpolated tetrahedral mesh has about 14 cone entries for each cell.
  const double most = static_cast<double>(std::numeric_limits<PetscInt>::max()) / 16;
  const double cells = reduce(comm, static_cast<double>(piece.given_count()), MPI_SUM) *
                       std::pow(2.0, piece.dimension * refinements);
  if (refinements < 0 || (refinements > 0 && cells > most)) {
    throw InputError("the mesh cannot be refined " + std::to_string(refinements) +
                     " times: this build of PETSc can count " + to_text(most, 2) + " cells");
  }
  if (refinements > 0 && !piece.periodic.empty())
    throw InputError("a periodic mesh file cannot be refined here; refine it in Gmsh");
}

Handle<DM> plex_from_pieces(MPI_Comm comm, const MeshData& piece, const MeshOptions& options) {
  require_refinable(piece, comm, options.refinements);
  Handle<DM> dm = make_plex(comm, piece);
  if (options.labels || options.refinements > 0) dm = interpolate(dm);
  add_labels(dm, piece);
  for (int level = 0; level < options.refinements; ++level) dm = refine(dm);
  join_periodic_vertices(dm, piece.periodic);
  return dm;
}

}  // namespace

MeshData whole_mesh_named(const std::string& name) {
  std::optional<MeshData> built_in = built_in_mesh(PETSC_COMM_SELF, name, true);
  return built_in ? std::move(*built_in) : read_mesh_file(name);
}

Handle<DM> distribute(MPI_Comm comm, MeshData whole, const MeshOptions& options) {
  if (!options.labels) whole.groups.clear();
  whole = deal_mesh(comm, whole);
  return plex_from_pieces(comm, whole, options);
}

Handle<DM> load_mesh(MPI_Comm comm, const std::string& name, const MeshOptions& options) {
  if (const std::optional<MeshData> piece = built_in_mesh(comm, name, options.labels))
    return plex_from_pieces(comm, *piece, options);
  MeshData whole;
  on_first_rank(comm, [&] { whole = read_mesh_file(name); });
  return distribute(comm, std::move(whole), options);
}

}  // namespace whittle
