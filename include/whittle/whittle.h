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

/* A prior with its parameters; any Gaussian, such as a prior or a posterior; and a Markov chain.
   Each keeps what it needs of the others, so they may be destroyed in any order. */
typedef struct WhittlePriorObject* WhittlePrior;
typedef struct WhittleGaussianObject* WhittleGaussian;
typedef struct WhittleChainObject* WhittleChain;

/* As whittle::Misfit. The Hessian is that at the latest field of value_and_gradient. Where the
   model fails, give a value that is not finite; an error code ends the call that needed the misfit.
 */
typedef PetscErrorCode (*WhittleMisfitFunction)(Vec field, PetscReal* value, Vec gradient,
                                                void* context);
typedef PetscErrorCode (*WhittleHessianFunction)(Vec direction, Vec product, void* context);
typedef PetscErrorCode (*WhittleValueFunction)(Vec field, PetscReal* values, void* context);
typedef struct {
  WhittleMisfitFunction value_and_gradient;
  WhittleHessianFunction hessian_product;
  WhittleValueFunction value; /* All that a chain needs. It may be NULL. */
  void* context;
} WhittleMisfit;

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

/* The map to a field's values at points, which are given alike on every rank, each with as many
   coordinates as the DM has. The caller destroys it. */
WHITTLE_API PetscErrorCode WhittlePriorCreatePointValues(WhittlePrior prior, PetscInt count,
                                                         const PetscReal* coordinates, Mat* map);

/* The prior, for the functions that take any Gaussian. It is cheap. The caller destroys it. */
WHITTLE_API PetscErrorCode WhittlePriorCreateGaussian(WhittlePrior prior,
                                                      WhittleGaussian* gaussian);

/* Short for the functions of a WhittleGaussian with these names. */
WHITTLE_API PetscErrorCode WhittlePriorComputeVariance(WhittlePrior prior, Vec variance);
WHITTLE_API PetscErrorCode WhittlePriorComputeModes(WhittlePrior prior, PetscInt count,
                                                    PetscReal* eigenvalues, Mat* modes);
WHITTLE_API PetscErrorCode WhittlePriorSetUpMapEstimate(WhittlePrior prior, Tao tao,
                                                        WhittleMisfitFunction value_and_gradient,
                                                        WhittleHessianFunction hessian_product,
                                                        void* context);

WHITTLE_API PetscErrorCode WhittlePriorSample(WhittlePrior prior, PetscInt64 seed, PetscInt64 index,
                                              Vec field);
WHITTLE_API PetscErrorCode WhittlePriorView(WhittlePrior prior, PetscViewer viewer);

/* ---- Any Gaussian ---- */

WHITTLE_API PetscErrorCode WhittleGaussianDestroy(WhittleGaussian* gaussian);

/* What these give is borrowed from the Gaussian. */
WHITTLE_API PetscErrorCode WhittleGaussianGetMean(WhittleGaussian gaussian, Vec* mean);
WHITTLE_API PetscErrorCode WhittleGaussianGetCovariance(WhittleGaussian gaussian, Mat* covariance);
WHITTLE_API PetscErrorCode WhittleGaussianGetPrecision(WhittleGaussian gaussian, Mat* precision);
WHITTLE_API PetscErrorCode WhittleGaussianGetSquareRoot(WhittleGaussian gaussian, Mat* square_root);
WHITTLE_API PetscErrorCode WhittleGaussianGetMass(WhittleGaussian gaussian, Mat* mass);

WHITTLE_API PetscErrorCode WhittleGaussianSample(WhittleGaussian gaussian, PetscInt64 seed,
                                                 PetscInt64 index, Vec field);

/* Pointwise. */
WHITTLE_API PetscErrorCode WhittleGaussianComputeVariance(WhittleGaussian gaussian, Vec variance);

/* The leading Karhunen-Loeve pairs. `eigenvalues` has room for `count`; the caller destroys
   `modes`. */
WHITTLE_API PetscErrorCode WhittleGaussianComputeModes(WhittleGaussian gaussian, PetscInt count,
                                                       PetscReal* eigenvalues, Mat* modes);

/* As whittle::Posterior. `values` and `noise`, their standard deviations, have an entry for each of
   the map's rows, alike on every rank. `noise` may be NULL for none, and `log_likelihood` NULL if
   it is not wanted. The caller destroys the posterior. */
WHITTLE_API PetscErrorCode WhittleGaussianCondition(WhittleGaussian prior, Mat map,
                                                    const PetscReal* values, const PetscReal* noise,
                                                    PetscReal* log_likelihood,
                                                    WhittleGaussian* posterior);

/* ---- Nonlinear problems. The headers for C++ explain each option and result. ---- */

typedef enum {
  WHITTLE_VERDICT_RIGHT,
  WHITTLE_VERDICT_WRONG,
  WHITTLE_VERDICT_APPROXIMATE,
  WHITTLE_VERDICT_UNKNOWN
} WhittleVerdict;

/* As whittle::check_derivatives(). It prints its words to the viewer. The field, the viewer and
   either verdict may be NULL. */
WHITTLE_API PetscErrorCode WhittleCheckDerivatives(WhittleGaussian prior,
                                                   const WhittleMisfit* misfit, Vec field,
                                                   PetscViewer viewer, WhittleVerdict* gradient,
                                                   WhittleVerdict* hessian);

/* As whittle::set_up_map_estimate(). */
WHITTLE_API PetscErrorCode WhittleGaussianSetUpMapEstimate(WhittleGaussian prior, Tao tao,
                                                           const WhittleMisfit* misfit);

/* Initialize options before you change any. NULL in their place means the defaults. */
typedef struct {
  PetscReal tolerance;
  PetscInt most_rank;
  Vec start; /* These three are for the MAP point. */
  PetscReal map_tolerance;
  PetscInt most_steps;
} WhittleLaplaceOptions;

typedef struct {
  PetscInt rank;
  const PetscReal* eigenvalues; /* Borrowed from the approximation. */
  PetscBool cut_short;
  PetscReal information_gain;
  PetscInt hessian_products; /* For the eigenpairs. */
  PetscReal misfit;          /* The rest are of the MAP point. */
  PetscInt newton_steps;
  PetscInt map_hessian_products;
} WhittleLaplaceInfo;

WHITTLE_API PetscErrorCode WhittleLaplaceOptionsInitialize(WhittleLaplaceOptions* options);

/* As whittle::Laplace. Its mean is the MAP point. The caller destroys it. */
WHITTLE_API PetscErrorCode WhittleLaplaceCreate(WhittleGaussian prior, const WhittleMisfit* misfit,
                                                const WhittleLaplaceOptions* options,
                                                WhittleGaussian* laplace);
WHITTLE_API PetscErrorCode WhittleLaplaceGetInfo(WhittleGaussian laplace, WhittleLaplaceInfo* info);

typedef struct {
  PetscInt64 seed;
  PetscInt64 burn_in;
  PetscReal step_size; /* 0 to tune it. */
  PetscReal target_acceptance;
  PetscInt quantity_count;
  WhittleValueFunction quantities; /* It fills that many values, and gets the misfit's context. */
  Vec start;
  PetscInt64 position;
} WhittleChainOptions;

typedef struct {
  PetscInt64 steps;
  PetscInt64 failures;
  PetscReal acceptance_rate;
  PetscReal step_size;
  PetscInt64 position;
} WhittleChainInfo;

typedef struct {
  const PetscReal* values; /* One for each step; borrowed until the chain runs again. */
  PetscReal mean;
  PetscReal variance;
  PetscReal effective_sample_size;
  PetscReal standard_error;
} WhittleTrace;

WHITTLE_API PetscErrorCode WhittleChainOptionsInitialize(WhittleChainOptions* options);

/* As whittle::Chain. The misfit's context must outlive the chain. */
WHITTLE_API PetscErrorCode WhittleChainCreatePCN(WhittleGaussian prior, const WhittleMisfit* misfit,
                                                 const WhittleChainOptions* options,
                                                 WhittleChain* chain);
WHITTLE_API PetscErrorCode WhittleChainCreateGeneralisedPCN(WhittleGaussian laplace,
                                                            const WhittleMisfit* misfit,
                                                            const WhittleChainOptions* options,
                                                            WhittleChain* chain);
WHITTLE_API PetscErrorCode WhittleChainDestroy(WhittleChain* chain);
WHITTLE_API PetscErrorCode WhittleChainRun(WhittleChain chain, PetscInt64 steps);
WHITTLE_API PetscErrorCode WhittleChainGetInfo(WhittleChain chain, WhittleChainInfo* info);
WHITTLE_API PetscErrorCode WhittleChainGetMisfits(WhittleChain chain, WhittleTrace* trace);
WHITTLE_API PetscErrorCode WhittleChainGetQuantity(WhittleChain chain, PetscInt index,
                                                   WhittleTrace* trace);

/* Into your own vectors, any of which may be NULL. `field` is the latest. */
WHITTLE_API PetscErrorCode WhittleChainCopyFields(WhittleChain chain, Vec mean, Vec variance,
                                                  Vec field);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(readability-identifier-naming,modernize-use-using) */

#endif
