/** @file
    Whittle for C, in PETSc's style. Every function is collective, and returns a PETSc error code.
    Each object keeps what it needs of the others, so they may be destroyed in any order. */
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

/** A prior, with its parameters. */
typedef struct WhittlePriorObject* WhittlePrior;

/** Any Gaussian, such as a prior, a posterior or a Laplace approximation. */
typedef struct WhittleGaussianObject* WhittleGaussian;

/** A Markov chain. */
typedef struct WhittleChainObject* WhittleChain;

/** Gives the misfit at a field, and fills its gradient. Where the model fails, give a value that is
    not finite. An error code ends the call that needed the misfit. */
typedef PetscErrorCode (*WhittleMisfitFunction)(Vec field, PetscReal* value, Vec gradient,
                                                void* context);

/** Multiplies by the Hessian at the field of the latest WhittleMisfitFunction. */
typedef PetscErrorCode (*WhittleHessianFunction)(Vec direction, Vec product, void* context);

/** Gives one or more numbers for a field. */
typedef PetscErrorCode (*WhittleValueFunction)(Vec field, PetscReal* values, void* context);

/** The negative log-likelihood of a field, as whittle::Misfit describes it. */
typedef struct {
  WhittleMisfitFunction value_and_gradient; /**< The misfit and its gradient. */
  WhittleHessianFunction hessian_product;   /**< The product with its Hessian. */
  WhittleValueFunction value;               /**< All that a chain needs. It may be NULL. */
  void* context;                            /**< It is handed to each of the three. */
} WhittleMisfit;

/** Reads a mesh file, or makes "square:N" and the like. The caller destroys the DM. */
WHITTLE_API PetscErrorCode WhittleLoadMesh(MPI_Comm comm, const char* name, DM* dm);

/* ---- A prior ---- */

/** Makes a prior with the default parameters. Call the setters before WhittlePriorSetUp(); a later
    call overrides an earlier one. */
WHITTLE_API PetscErrorCode WhittlePriorCreate(MPI_Comm comm, WhittlePrior* prior);

/** Frees the prior, and sets the pointer to NULL. */
WHITTLE_API PetscErrorCode WhittlePriorDestroy(WhittlePrior* prior);

/** Gives the space: a DMPlex with a P1, P2, Q1, P0 or finite-volume field, or a DMDA. */
WHITTLE_API PetscErrorCode WhittlePriorSetDM(WhittlePrior prior, DM dm);

/** Chooses one of the DM's fields or components. The prior is zero on the others. */
WHITTLE_API PetscErrorCode WhittlePriorSetField(WhittlePrior prior, PetscInt field);

/** In place of a DM, gives the assembled operator and mass matrix, and the dimension or 0. */
WHITTLE_API PetscErrorCode WhittlePriorSetMatrices(WhittlePrior prior, Mat stiffness, Mat mass,
                                                   PetscInt dimension);

/** Holds these rows of the matrices at the mean. Each rank gives its own, by global indices. */
WHITTLE_API PetscErrorCode WhittlePriorSetFixedRows(WhittlePrior prior, IS rows);

/** Puts a prefix before the names of its options, as in -left_prior_range. */
WHITTLE_API PetscErrorCode WhittlePriorSetOptionsPrefix(WhittlePrior prior, const char* prefix);

/** Sets the standard deviation, and the distance at which the correlation is about 0.14. */
WHITTLE_API PetscErrorCode WhittlePriorSetSigmaAndRange(WhittlePrior prior, PetscReal sigma,
                                                        PetscReal range);

/** Sets the standard deviation alone. A prior from two matrices is then normalised. */
WHITTLE_API PetscErrorCode WhittlePriorSetSigma(WhittlePrior prior, PetscReal sigma);

/** Sets the power of the operator, which is nu + d/2. */
WHITTLE_API PetscErrorCode WhittlePriorSetExponent(WhittlePrior prior, PetscReal exponent);

/** Sets the smoothness, in place of the exponent. */
WHITTLE_API PetscErrorCode WhittlePriorSetSmoothness(WhittlePrior prior, PetscReal nu);

/** Sets the mean, from a global vector. */
WHITTLE_API PetscErrorCode WhittlePriorSetMean(WhittlePrior prior, Vec mean);

/** Reads the options -prior_*, which are listed in docs/options.md. */
WHITTLE_API PetscErrorCode WhittlePriorSetFromOptions(WhittlePrior prior);

/** Does the prior's set-up. A function that needs it calls this, if you have not. */
WHITTLE_API PetscErrorCode WhittlePriorSetUp(WhittlePrior prior);

/** Lends the covariance. */
WHITTLE_API PetscErrorCode WhittlePriorGetCovariance(WhittlePrior prior, Mat* covariance);

/** Lends the precision, which is the covariance's inverse. */
WHITTLE_API PetscErrorCode WhittlePriorGetPrecision(WhittlePrior prior, Mat* precision);

/** Lends a matrix S for which S S' is the covariance. */
WHITTLE_API PetscErrorCode WhittlePriorGetSquareRoot(WhittlePrior prior, Mat* square_root);

/** Lends the mean. */
WHITTLE_API PetscErrorCode WhittlePriorGetMean(WhittlePrior prior, Vec* mean);

/** Lends the solver, as whittle::Prior::ksp() does. */
WHITTLE_API PetscErrorCode WhittlePriorGetKSP(WhittlePrior prior, KSP* ksp);

/** Assembles the matrix of whittle::SparsePrecision. The caller destroys it. */
WHITTLE_API PetscErrorCode WhittlePriorCreateSparsePrecision(WhittlePrior prior, Mat* matrix);

/** Makes the map to a field's values at points, which are given alike on every rank, each with as
    many coordinates as the DM has. The caller destroys it. */
WHITTLE_API PetscErrorCode WhittlePriorCreatePointValues(WhittlePrior prior, PetscInt count,
                                                         const PetscReal* coordinates, Mat* map);

/** The prior, for the functions that take any Gaussian. It is cheap. The caller destroys it. */
WHITTLE_API PetscErrorCode WhittlePriorCreateGaussian(WhittlePrior prior,
                                                      WhittleGaussian* gaussian);

/** WhittleGaussianComputeVariance() for a prior. */
WHITTLE_API PetscErrorCode WhittlePriorComputeVariance(WhittlePrior prior, Vec variance);

/** WhittleGaussianComputeModes() for a prior. */
WHITTLE_API PetscErrorCode WhittlePriorComputeModes(WhittlePrior prior, PetscInt count,
                                                    PetscReal* eigenvalues, Mat* modes);

/** WhittleGaussianSetUpMapEstimate() for a prior. */
WHITTLE_API PetscErrorCode WhittlePriorSetUpMapEstimate(WhittlePrior prior, Tao tao,
                                                        WhittleMisfitFunction value_and_gradient,
                                                        WhittleHessianFunction hessian_product,
                                                        void* context);

/** WhittleGaussianSample() for a prior. */
WHITTLE_API PetscErrorCode WhittlePriorSample(WhittlePrior prior, PetscInt64 seed, PetscInt64 index,
                                              Vec field);

/** Prints the resolved parameters, the sizes and the work so far. The viewer may be NULL. */
WHITTLE_API PetscErrorCode WhittlePriorView(WhittlePrior prior, PetscViewer viewer);

/* ---- Any Gaussian ---- */

/** Frees the Gaussian, and sets the pointer to NULL. */
WHITTLE_API PetscErrorCode WhittleGaussianDestroy(WhittleGaussian* gaussian);

/** Lends the mean. */
WHITTLE_API PetscErrorCode WhittleGaussianGetMean(WhittleGaussian gaussian, Vec* mean);

/** Lends the covariance. */
WHITTLE_API PetscErrorCode WhittleGaussianGetCovariance(WhittleGaussian gaussian, Mat* covariance);

/** Lends the precision, which is the covariance's inverse. */
WHITTLE_API PetscErrorCode WhittleGaussianGetPrecision(WhittleGaussian gaussian, Mat* precision);

/** Lends a matrix S for which S S' is the covariance. */
WHITTLE_API PetscErrorCode WhittleGaussianGetSquareRoot(WhittleGaussian gaussian, Mat* square_root);

/** Lends the mass matrix. */
WHITTLE_API PetscErrorCode WhittleGaussianGetMass(WhittleGaussian gaussian, Mat* mass);

/** Fills `field` with one sample of a seed's stream, which is the same on any number of ranks. */
WHITTLE_API PetscErrorCode WhittleGaussianSample(WhittleGaussian gaussian, PetscInt64 seed,
                                                 PetscInt64 index, Vec field);

/** Fills a vector with the pointwise variance. */
WHITTLE_API PetscErrorCode WhittleGaussianComputeVariance(WhittleGaussian gaussian, Vec variance);

/** Finds the leading Karhunen-Loeve pairs. `eigenvalues` has room for `count`; the caller destroys
    `modes`. */
WHITTLE_API PetscErrorCode WhittleGaussianComputeModes(WhittleGaussian gaussian, PetscInt count,
                                                       PetscReal* eigenvalues, Mat* modes);

/** Conditions on observations, as whittle::Posterior does. `values` and `noise`, their standard
    deviations, have an entry for each of the map's rows, alike on every rank. `noise` may be NULL
    for none, and `log_likelihood` NULL if it is not wanted. The caller destroys the posterior. */
WHITTLE_API PetscErrorCode WhittleGaussianCondition(WhittleGaussian prior, Mat map,
                                                    const PetscReal* values, const PetscReal* noise,
                                                    PetscReal* log_likelihood,
                                                    WhittleGaussian* posterior);

/* ---- Nonlinear problems ---- */

/** What finite differences say of a derivative. */
typedef enum {
  WHITTLE_VERDICT_RIGHT,       /**< It agrees with them. */
  WHITTLE_VERDICT_WRONG,       /**< It does not. */
  WHITTLE_VERDICT_APPROXIMATE, /**< Not the Hessian, but symmetric and positive. */
  WHITTLE_VERDICT_UNKNOWN      /**< It was not given, or the differences cannot tell. */
} WhittleVerdict;

/** Checks a misfit as whittle::check_derivatives() does, and prints its words to the viewer. The
    field, the viewer and either verdict may be NULL. */
WHITTLE_API PetscErrorCode WhittleCheckDerivatives(WhittleGaussian prior,
                                                   const WhittleMisfit* misfit, Vec field,
                                                   PetscViewer viewer, WhittleVerdict* gradient,
                                                   WhittleVerdict* hessian);

/** Sets a Tao up to find the MAP point, as whittle::set_up_map_estimate() does. */
WHITTLE_API PetscErrorCode WhittleGaussianSetUpMapEstimate(WhittleGaussian prior, Tao tao,
                                                           const WhittleMisfit* misfit);

/** The members of whittle::LaplaceOptions and whittle::MapOptions. */
typedef struct {
  PetscReal tolerance;     /**< Smaller eigenvalues are dropped. */
  PetscInt most_rank;      /**< The most eigenpairs. */
  Vec start;               /**< Of the search for the MAP point; NULL for the prior's mean. */
  PetscReal map_tolerance; /**< Its distance from the mode, in standard deviations. */
  PetscInt most_steps;     /**< Its most Newton steps. */
} WhittleLaplaceOptions;

/** What a Laplace approximation found, and what it cost. */
typedef struct {
  PetscInt rank;                 /**< How many eigenpairs it keeps. */
  const PetscReal* eigenvalues;  /**< Largest first; borrowed from the approximation. */
  PetscBool cut_short;           /**< Whether the limit on the rank ended the search. */
  PetscReal information_gain;    /**< Its Kullback-Leibler divergence from the prior, in nats. */
  PetscInt hessian_products;     /**< Those that the eigenpairs took. */
  PetscReal misfit;              /**< At the MAP point. */
  PetscInt newton_steps;         /**< Those that the MAP point took. */
  PetscInt map_hessian_products; /**< Those that the MAP point took. */
} WhittleLaplaceInfo;

/** Fills in the defaults. Call it before you change any option. */
WHITTLE_API PetscErrorCode WhittleLaplaceOptionsInitialize(WhittleLaplaceOptions* options);

/** Makes a whittle::Laplace, whose mean is the MAP point. The options may be NULL. The caller
    destroys it. */
WHITTLE_API PetscErrorCode WhittleLaplaceCreate(WhittleGaussian prior, const WhittleMisfit* misfit,
                                                const WhittleLaplaceOptions* options,
                                                WhittleGaussian* laplace);

/** Describes a Gaussian that came from WhittleLaplaceCreate(). */
WHITTLE_API PetscErrorCode WhittleLaplaceGetInfo(WhittleGaussian laplace, WhittleLaplaceInfo* info);

/** The members of whittle::ChainOptions. */
typedef struct {
  PetscInt64 seed;                 /**< It gives one chain on any number of ranks. */
  PetscInt64 burn_in;              /**< Steps that come first, and count in no statistic. */
  PetscReal step_size;             /**< In (0, 1], or 0 to tune it during the burn-in. */
  PetscReal target_acceptance;     /**< The acceptance rate that it is tuned towards. */
  PetscInt quantity_count;         /**< How many numbers to trace. */
  WhittleValueFunction quantities; /**< It fills that many, and gets the misfit's context. */
  Vec start;                       /**< NULL for the mean of the Gaussian of the proposals. */
  PetscInt64 position;             /**< Where to start in the seed's stream. */
} WhittleChainOptions;

/** How far a chain has come. */
typedef struct {
  PetscInt64 steps;          /**< After the burn-in. */
  PetscInt64 failures;       /**< The proposals at which the model failed. */
  PetscReal acceptance_rate; /**< The share of the proposals that were accepted. */
  PetscReal step_size;       /**< As given or as tuned. */
  PetscInt64 position;       /**< In the seed's stream, for a chain that is to go on from here. */
} WhittleChainInfo;

/** One number's value at each step of a chain, as in whittle::Trace. */
typedef struct {
  const PetscReal* values;         /**< One for each step; borrowed until the chain runs again. */
  PetscReal mean;                  /**< Their average. */
  PetscReal variance;              /**< Their variance. */
  PetscReal effective_sample_size; /**< How many independent samples they are worth. */
  PetscReal standard_error;        /**< Of the mean. */
} WhittleTrace;

/** Fills in the defaults. Call it before you change any option. */
WHITTLE_API PetscErrorCode WhittleChainOptionsInitialize(WhittleChainOptions* options);

/** Makes the chain of whittle::Chain::pcn(). The options may be NULL. The misfit's context must
    outlive the chain. */
WHITTLE_API PetscErrorCode WhittleChainCreatePCN(WhittleGaussian prior, const WhittleMisfit* misfit,
                                                 const WhittleChainOptions* options,
                                                 WhittleChain* chain);

/** The same for whittle::Chain::generalised_pcn(), around a Laplace approximation. */
WHITTLE_API PetscErrorCode WhittleChainCreateGeneralisedPCN(WhittleGaussian laplace,
                                                            const WhittleMisfit* misfit,
                                                            const WhittleChainOptions* options,
                                                            WhittleChain* chain);

/** Frees the chain, and sets the pointer to NULL. */
WHITTLE_API PetscErrorCode WhittleChainDestroy(WhittleChain* chain);

/** Finishes the burn-in, and takes this many further steps. */
WHITTLE_API PetscErrorCode WhittleChainRun(WhittleChain chain, PetscInt64 steps);

/** Tells how far the chain has come. */
WHITTLE_API PetscErrorCode WhittleChainGetInfo(WhittleChain chain, WhittleChainInfo* info);

/** Gives the trace of the misfit's value. */
WHITTLE_API PetscErrorCode WhittleChainGetMisfits(WhittleChain chain, WhittleTrace* trace);

/** Gives the trace of one of the options' quantities, counted from 0. */
WHITTLE_API PetscErrorCode WhittleChainGetQuantity(WhittleChain chain, PetscInt index,
                                                   WhittleTrace* trace);

/** Copies the pointwise mean and variance, and the latest field, into your own vectors. Any of them
    may be NULL. */
WHITTLE_API PetscErrorCode WhittleChainCopyFields(WhittleChain chain, Vec mean, Vec variance,
                                                  Vec field);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(readability-identifier-naming,modernize-use-using) */

#endif
