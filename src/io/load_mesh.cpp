#include "io/files.hpp"
#include "io/gmsh.hpp"
#include "mesh/built_in.hpp"
#include "mesh/labels.hpp"
#include "mesh/partition.hpp"
#include "mesh/plex.hpp"
#include "petsc/text.hpp"
#include "whittle/mesh.hpp"

namespace whittle {
namespace {

MeshData read_piece(MPI_Comm comm, const std::string& path, bool with_groups) {
  MeshData whole;
  on_first_rank(comm, [&] {
    if (!file_exists(path)) {
      throw InputError("there is no mesh file " + quote_path(path) +
                       "; give a Gmsh file, or interval:N, square:N, parallelogram:N or cube:N");
    }
    whole = read_gmsh(path);
    if (!with_groups) whole.groups.clear();
  });
  return deal_mesh(comm, whole);
}

void require_countable(const MeshData& piece, MPI_Comm comm, int refinements) {
  // An interpolated tetrahedral mesh has about 14 cone entries for each cell.
  const double most = static_cast<double>(std::numeric_limits<PetscInt>::max()) / 16;
  const double cells = reduce(comm, static_cast<double>(piece.cells.size()), MPI_SUM) *
                       std::pow(2.0, piece.dimension * refinements);
  if (refinements < 0 || (refinements > 0 && cells > most)) {
    throw InputError("the mesh cannot be refined " + std::to_string(refinements) +
                     " times: this build of PETSc can count " + to_text(most, 2) + " cells");
  }
}

}  // namespace

Handle<DM> load_mesh(MPI_Comm comm, const std::string& name, const MeshOptions& options) {
  std::optional<MeshData> piece = built_in_mesh(comm, name, options.labels);
  if (!piece) piece = read_piece(comm, name, options.labels);
  require_countable(*piece, comm, options.refinements);

  Handle<DM> dm = make_plex(comm, *piece);
  if (options.labels || options.refinements > 0) dm = interpolate(dm);
  add_labels(dm, *piece);
  for (int level = 0; level < options.refinements; ++level) dm = refine(dm);
  return dm;
}

}  // namespace whittle
