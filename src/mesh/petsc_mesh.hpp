#pragma once

#include <petscdm.h>

#include "whittle/handle.hpp"

namespace whittle {

/// Collective. The mesh that PETSc's -dm_plex_* and -dm_refine options describe. A box that is not
/// asked to be of tensor cells is of simplices unless it is periodic, even if PETSc was built
/// without a mesh generator.
Handle<DM> mesh_from_petsc_options(MPI_Comm comm);

}  // namespace whittle
