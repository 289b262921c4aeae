// The one place for what differs between the versions and builds of PETSc.
#pragma once

#include <petscmat.h>
#include <petscsection.h>

namespace whittle {

#ifdef PETSC_HAVE_HYPRE
inline constexpr bool has_hypre = true;
#else
inline constexpr bool has_hypre = false;
#endif

template <class Text>
Text detail_type_of(PetscErrorCode (*)(PetscErrorCode, const char**, Text*));

/// What the last argument of PetscErrorMessage() points to: a char*, which later became const.
using ErrorDetail = decltype(detail_type_of(&PetscErrorMessage));

template <class Function>
Function function_type_of(PetscErrorCode (*)(Mat, MatOperation, Function));

/// What a function is cast to for MatShellSetOperation().
using MatFunction = decltype(function_type_of(&MatShellSetOperation));

/// Collective. A global section without the constrained unknowns.
inline PetscErrorCode create_global_section(PetscSection local, PetscSF points,
                                            PetscSection* global) {
#if PETSC_VERSION_GE(3, 21, 0)
  return PetscSectionCreateGlobalSection(local, points, PETSC_TRUE, PETSC_FALSE, PETSC_FALSE,
                                         global);
#else
  return PetscSectionCreateGlobalSection(local, points, PETSC_FALSE, PETSC_FALSE, global);
#endif
}

}  // namespace whittle
