#include "io/load_mesh.hpp"

#include "io/formats/formats.hpp"
#include "io/formats/xdmf_share.hpp"
#include "mesh/build_plex.hpp"
#include "mesh/built_in.hpp"
#include "mesh/partition.hpp"
#include "petsc/error.hpp"

namespace whittle {

MeshData whole_mesh_named(const std::string& name) {
  std::optional<MeshData> built_in = built_in_mesh(PETSC_COMM_SELF, name, true);
  return built_in ? std::move(*built_in) : read_mesh_file(name);
}

Handle<DM> distribute(MPI_Comm comm, MeshData whole, const MeshOptions& options) {
  if (!options.labels) whole.groups.clear();
  whole = partition_mesh(comm, whole);
  return build_plex(comm, whole, options);
}

Handle<DM> load_mesh(MPI_Comm comm, const std::string& name, const MeshOptions& options) {
  std::optional<MeshData> piece = built_in_mesh(comm, name, options.labels);
  if (!piece) piece = read_xdmf_piece(comm, name, options.labels);
  if (piece) return build_plex(comm, *piece, options);
  MeshData whole;
  on_first_rank(comm, [&] { whole = read_mesh_file(name); });
  return distribute(comm, std::move(whole), options);
}

}  // namespace whittle
