/* Whittle for C, in PETSc's style. Every function is collective. */
#ifndef WHITTLE_WHITTLE_H
#define WHITTLE_WHITTLE_H

#include <petscdm.h>
#include <petscmat.h>

#include "whittle/version.h"

/* NOLINTBEGIN(readability-identifier-naming,modernize-use-using) */
#ifdef __cplusplus
extern "C" {
#endif

typedef struct WhittlePriorObject* WhittlePrior;

/* A mesh file, or "square:N" and the like. The caller destroys the DM. */
PetscErrorCode WhittleLoadMesh(MPI_Comm comm, const char* name, DM* dm);

PetscErrorCode WhittlePriorCreate(MPI_Comm comm, WhittlePrior* prior);
PetscErrorCode WhittlePriorDestroy(WhittlePrior* prior);

/* These come before WhittlePriorSetUp(). A later call overrides an earlier one. */
PetscErrorCode WhittlePriorSetDM(WhittlePrior prior, DM dm);
PetscErrorCode WhittlePriorSetOptionsPrefix(WhittlePrior prior, const char* prefix);
PetscErrorCode WhittlePriorSetSigmaAndRange(WhittlePrior prior, PetscReal sigma, PetscReal range);
PetscErrorCode WhittlePriorSetSmoothness(WhittlePrior prior, PetscReal nu);
PetscErrorCode WhittlePriorSetMean(WhittlePrior prior, Vec mean);
PetscErrorCode WhittlePriorSetFromOptions(WhittlePrior prior);

/* The functions below call this if you have not. */
PetscErrorCode WhittlePriorSetUp(WhittlePrior prior);

/* What these give is borrowed from the prior. */
PetscErrorCode WhittlePriorGetCovariance(WhittlePrior prior, Mat* covariance);
PetscErrorCode WhittlePriorGetPrecision(WhittlePrior prior, Mat* precision);
PetscErrorCode WhittlePriorGetSquareRoot(WhittlePrior prior, Mat* square_root);
PetscErrorCode WhittlePriorGetMean(WhittlePrior prior, Vec* mean);

PetscErrorCode WhittlePriorSample(WhittlePrior prior, PetscInt64 seed, PetscInt64 index, Vec field);
PetscErrorCode WhittlePriorView(WhittlePrior prior, PetscViewer viewer);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(readability-identifier-naming,modernize-use-using) */

#endif
