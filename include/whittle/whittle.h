/* Whittle for C, in PETSc's style. Every function is collective. */
#ifndef WHITTLE_WHITTLE_H
#define WHITTLE_WHITTLE_H

#include <petscdm.h>
#include <petscmat.h>
#include <petsctao.h>

#include "whittle/export.h"
#include "whittle/version.h"

/* NOLINTBEGIN(readability-identifier-naming,modernize-use-using) */
#ifdef __cplusplus
extern "C" {
#endif

typedef struct WhittlePriorObject* WhittlePrior;

/* A mesh file, or "square:N" and the like. The caller destroys the DM. */
WHITTLE_API PetscErrorCode WhittleLoadMesh(MPI_Comm comm, const char* name, DM* dm);

WHITTLE_API PetscErrorCode WhittlePriorCreate(MPI_Comm comm, WhittlePrior* prior);
WHITTLE_API PetscErrorCode WhittlePriorDestroy(WhittlePrior* prior);

/* These come before WhittlePriorSetUp(). A later call overrides an earlier one. */

/* A DMPlex with a P1, P2, Q1 or P0 field or a finite-volume one, or a DMDA. If it has several
   fields or components, choose one; the prior is then zero on the others. */
WHITTLE_API PetscErrorCode WhittlePriorSetDM(WhittlePrior prior, DM dm);
WHITTLE_API PetscErrorCode WhittlePriorSetField(WhittlePrior prior, PetscInt field);

/* Or the assembled operator and mass matrix, and the domain's dimension or 0. The fixed rows, by
   their global indices and each on its own rank, are held at the mean. */
WHITTLE_API PetscErrorCode WhittlePriorSetMatrices(WhittlePrior prior, Mat stiffness, Mat mass,
                                                   PetscInt dimension);
WHITTLE_API PetscErrorCode WhittlePriorSetFixedRows(WhittlePrior prior, IS rows);

WHITTLE_API PetscErrorCode WhittlePriorSetOptionsPrefix(WhittlePrior prior, const char* prefix);
WHITTLE_API PetscErrorCode WhittlePriorSetSigmaAndRange(WhittlePrior prior, PetscReal sigma,
                                                        PetscReal range);
WHITTLE_API PetscErrorCode WhittlePriorSetSigma(WhittlePrior prior, PetscReal sigma);
WHITTLE_API PetscErrorCode WhittlePriorSetExponent(WhittlePrior prior, PetscReal exponent);
WHITTLE_API PetscErrorCode WhittlePriorSetSmoothness(WhittlePrior prior, PetscReal nu);
WHITTLE_API PetscErrorCode WhittlePriorSetMean(WhittlePrior prior, Vec mean);
WHITTLE_API PetscErrorCode WhittlePriorSetFromOptions(WhittlePrior prior);

/* The functions below call this if you have not. */
WHITTLE_API PetscErrorCode WhittlePriorSetUp(WhittlePrior prior);

/* What these give is borrowed from the prior. */
WHITTLE_API PetscErrorCode WhittlePriorGetCovariance(WhittlePrior prior, Mat* covariance);
WHITTLE_API PetscErrorCode WhittlePriorGetPrecision(WhittlePrior prior, Mat* precision);
WHITTLE_API PetscErrorCode WhittlePriorGetSquareRoot(WhittlePrior prior, Mat* square_root);
WHITTLE_API PetscErrorCode WhittlePriorGetMean(WhittlePrior prior, Vec* mean);
WHITTLE_API PetscErrorCode WhittlePriorGetKSP(WhittlePrior prior, KSP* ksp);

/* The matrix of whittle::SparsePrecision. The caller destroys it. */
WHITTLE_API PetscErrorCode WhittlePriorCreateSparsePrecision(WhittlePrior prior, Mat* matrix);

/* The leading Karhunen-Loeve pairs. `eigenvalues` has room for `count`; the caller destroys
 * `modes`. */
WHITTLE_API PetscErrorCode WhittlePriorComputeModes(WhittlePrior prior, PetscInt count,
                                                    PetscReal* eigenvalues, Mat* modes);

/* As whittle::set_up_map_estimate(). The Hessian is that at the latest field evaluated. */
typedef PetscErrorCode (*WhittleMisfitFunction)(Vec field, PetscReal* value, Vec gradient,
                                                void* context);
typedef PetscErrorCode (*WhittleHessianFunction)(Vec direction, Vec product, void* context);
WHITTLE_API PetscErrorCode WhittlePriorSetUpMapEstimate(WhittlePrior prior, Tao tao,
                                                        WhittleMisfitFunction value_and_gradient,
                                                        WhittleHessianFunction hessian_product,
                                                        void* context);

WHITTLE_API PetscErrorCode WhittlePriorSample(WhittlePrior prior, PetscInt64 seed, PetscInt64 index,
                                              Vec field);
WHITTLE_API PetscErrorCode WhittlePriorView(WhittlePrior prior, PetscViewer viewer);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(readability-identifier-naming,modernize-use-using) */

#endif
