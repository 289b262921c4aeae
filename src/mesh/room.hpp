#pragma once

#include <petscsys.h>

#include <string>

namespace whittle {

/// Collective. Throws an InputError, before a mesh is made, if even the leanest prior on it would
/// not fit in memory or in PETSc's indices. A mesh that is refined or has labels needs faces and
/// edges too. `mesh` names it in the message.
void require_room_for_mesh(MPI_Comm comm, double cells, int dimension, bool with_faces,
                           const std::string& mesh, const std::string& remedy);

}  // namespace whittle
