static const char help[] =
    "A prior on a PetscFE space with a constraint, as in PETSc's tutorials.\n"
    "Try: mpiexec -n 2 example_own_space -dm_plex_box_faces 5,5 -prior_range 0.1\n\n";

#include <petscdmplex.h>
#include <petscds.h>
#include <whittle/whittle.h>

/* Bilinear elements on a square, with the field held at zero on its lower side. */
static PetscErrorCode create_space(MPI_Comm comm, DM* dm) {
  const PetscInt lower_side = 1;
  PetscFE element;
  DMLabel sides;

  PetscFunctionBeginUser;
  PetscCall(
      PetscOptionsInsertString(NULL, "-dm_plex_simplex 0 -dm_plex_separate_marker -dm_refine 3"));
  PetscCall(DMCreate(comm, dm));
  PetscCall(DMSetType(*dm, DMPLEX));
  PetscCall(DMSetFromOptions(*dm));
  PetscCall(
      PetscFECreateLagrange(PETSC_COMM_SELF, 2, 1, PETSC_FALSE, 1, PETSC_DETERMINE, &element));
  PetscCall(DMAddField(*dm, NULL, (PetscObject)element));
  PetscCall(PetscFEDestroy(&element));
  PetscCall(DMCreateDS(*dm));
  PetscCall(DMGetLabel(*dm, "marker", &sides));
  PetscCall(DMAddBoundary(*dm, DM_BC_ESSENTIAL, "floor", sides, 1, &lower_side, 0, 0, NULL, NULL,
                          NULL, NULL, NULL));
  PetscFunctionReturn(0);
}

int main(int count, char** words) {
  DM dm;
  Vec field, gradient;
  Mat precision;
  WhittlePrior prior;
  PetscReal energy;
  PetscInt size;

  PetscCall(PetscInitialize(&count, &words, NULL, help));
  PetscCall(create_space(PETSC_COMM_WORLD, &dm));
  PetscCall(DMCreateGlobalVector(dm, &field));
  PetscCall(VecDuplicate(field, &gradient));

  /* All that the prior adds. It works on the DM's own vectors. */
  PetscCall(WhittlePriorCreate(PETSC_COMM_WORLD, &prior));
  PetscCall(WhittlePriorSetDM(prior, dm));
  PetscCall(WhittlePriorSetSigmaAndRange(prior, 2, 0.3));
  PetscCall(WhittlePriorSetFromOptions(prior));
  PetscCall(WhittlePriorSample(prior, 1, 0, field));
  PetscCall(WhittlePriorGetPrecision(prior, &precision));
  PetscCall(MatMult(precision, field, gradient));
  PetscCall(WhittlePriorDestroy(&prior));

  /* For a sample, u' Q u has a chi-squared distribution with one degree for each unknown. */
  PetscCall(VecDot(field, gradient, &energy));
  PetscCall(VecGetSize(field, &size));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "u' Q u is %g on %" PetscInt_FMT " unknowns\n",
                        (double)energy, size));
  PetscCheck(PetscSqr(energy - size) < 32.0 * size, PETSC_COMM_WORLD, PETSC_ERR_PLIB,
             "that is over four deviations out");

  PetscCall(VecDestroy(&gradient));
  PetscCall(VecDestroy(&field));
  PetscCall(DMDestroy(&dm));
  return PetscFinalize();
}
