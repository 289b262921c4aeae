// DMs with PETSc's own discretisations, and PETSc's own assembly on them.
#pragma once

#include <petscdmplex.h>

#include "support/meshes.hpp"

namespace whittle::test {

/// The unit square or cube, graded and distorted, with the label "marker" on the side x = 0.
Handle<DM> box_mesh(int dimension, bool simplices, PetscInt divisions,
                    MPI_Comm comm = PETSC_COMM_WORLD, PetscInt overlap = 0);

/// Adds a Lagrange field, or a discontinuous one for degree 0.
void add_field(DM dm, PetscInt degree, PetscInt components = 1);

/// After the last field. Constrains one of them, if it is named, on "marker".
void finish_fields(DM dm, std::optional<PetscInt> constrained = std::nullopt);

/// Of reaction u v + diffusion grad u . grad v, for a DM with one field.
Handle<Mat> petsc_matrix(DM dm, double reaction, double diffusion);

}  // namespace whittle::test
