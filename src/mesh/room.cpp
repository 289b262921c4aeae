#include "mesh/room.hpp"

#include <limits>

#include "petsc/communication.hpp"
#include "petsc/memory.hpp"
#include "support/text.hpp"

namespace whittle {

void require_room_for_mesh(MPI_Comm comm, double cells, int dimension, bool with_faces,
                           const std::string& mesh, const std::string& remedy) {
  // A little below the peaks of one sample by multigrid, without normalisation.
  const double cell_bytes = dimension == 3 ? (with_faces ? 500 : 200) : 250;
  const std::string job = mesh + " has " + to_text(cells, 2) + " cells, and";
  require_memory(comm, cell_bytes * cells / size_of(comm), job, remedy + ", or more machines");

  // An interpolated tetrahedral mesh has about 14 cone entries for each cell.
  const double most =
      static_cast<double>(std::numeric_limits<PetscInt>::max()) / (with_faces ? 16 : 4.2);
  if (cells <= most) return;
  throw InputError(job + " this build of PETSc can count " + to_text(most, 2) + "; " + remedy +
                   ", or a PETSc with 64-bit indices");
}

}  // namespace whittle
