#include "io/load_mesh.hpp"

#include "io/formats/formats.hpp"
#include "io/formats/xdmf_share.hpp"
#include "io/mending.hpp"
#include "mesh/build_plex.hpp"
#include "mesh/built_in.hpp"
#include "mesh/conformity.hpp"
#include "mesh/merging.hpp"
#include "mesh/partition.hpp"
#include "petsc/communication.hpp"

namespace whittle {
namespace {

void merge_as_asked(MeshData& whole) {
  merge_vertices(whole, "-merge_vertices is given");
  mend_pinch_outs(whole, "the merged mesh");
}

/// Collective. Nothing for a mesh that must be mended, which only one rank can do.
std::optional<MeshData> read_in_parallel(MPI_Comm comm, const std::string& path,
                                         const MeshOptions& options) {
  if (options.merge_vertices) return std::nullopt;
  std::optional<MeshData> piece = read_xdmf_piece(comm, path, options.labels);
  if (piece && (shares_no_vertex(comm, *piece) || any_rank(comm, has_collapsed_edges(*piece))))
    piece.reset();
  return piece;
}

Handle<DM> checked_plex(MPI_Comm comm, const MeshData& piece, const MeshOptions& options) {
  warn_of_nonconformity(comm, piece);
  return build_plex(comm, piece, options);
}

}  // namespace

MeshData whole_mesh_named(const std::string& name, bool merge) {
  std::optional<MeshData> built_in = built_in_mesh(PETSC_COMM_SELF, name, true);
  if (built_in) return std::move(*built_in);
  MeshData whole = read_mesh_file(name);
  if (merge) merge_as_asked(whole);
  return whole;
}

Handle<DM> distribute(MPI_Comm comm, MeshData whole, const MeshOptions& options) {
  if (!options.labels) whole.groups.clear();
  if (options.merge_vertices) on_first_rank(comm, [&] { merge_as_asked(whole); });
  whole = partition_mesh(comm, whole);
  return checked_plex(comm, whole, options);
}

Handle<DM> load_mesh(MPI_Comm comm, const std::string& name, const MeshOptions& options) {
  if (const std::optional<MeshData> piece = built_in_mesh(comm, name, options.labels))
    return build_plex(comm, *piece, options);
  if (const std::optional<MeshData> piece = read_in_parallel(comm, name, options))
    return checked_plex(comm, *piece, options);
  MeshData whole;
  on_first_rank(comm, [&] { whole = read_mesh_file(name); });
  return distribute(comm, std::move(whole), options);
}

}  // namespace whittle
