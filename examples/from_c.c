/* A prior from C. Try: mpiexec -n 2 build/examples/example_from_c -prior_range 0.1 */
#include <whittle/whittle.h>

int main(int count, char** words) {
  DM dm;
  WhittlePrior prior;
  Mat covariance;
  Vec field;
  PetscReal variance;

  PetscCall(PetscInitialize(&count, &words, NULL, NULL));
  PetscCall(WhittleLoadMesh(PETSC_COMM_WORLD, "square:32", &dm));
  PetscCall(WhittlePriorCreate(PETSC_COMM_WORLD, &prior));

  /* Mistakes come back as error codes. */
  PetscCall(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
  PetscCheck(WhittlePriorSetUp(prior) == PETSC_ERR_USER_INPUT, PETSC_COMM_WORLD, PETSC_ERR_PLIB,
             "a prior needs a DM");
  PetscCall(PetscPopErrorHandler());

  PetscCall(WhittlePriorSetDM(prior, dm));
  PetscCall(WhittlePriorSetSigmaAndRange(prior, 2, 0.3));
  PetscCall(WhittlePriorSetFromOptions(prior));
  PetscCall(WhittlePriorSetUp(prior));
  PetscCall(WhittlePriorView(prior, PETSC_VIEWER_STDOUT_WORLD));

  PetscCall(DMCreateGlobalVector(dm, &field));
  PetscCall(WhittlePriorSample(prior, 1, 0, field));
  PetscCall(WhittlePriorGetCovariance(prior, &covariance));
  PetscCall(MatGetDiagonal(covariance, field));
  PetscCall(VecMax(field, NULL, &variance));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "the variance is %g\n", (double)variance));

  PetscCall(VecDestroy(&field));
  PetscCall(WhittlePriorDestroy(&prior));
  PetscCall(DMDestroy(&dm));
  return PetscFinalize();
}
