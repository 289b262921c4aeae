// The one place for what differs between the versions of PETSc.
#pragma once

#include <petscsection.h>

namespace whittle {

template <class Text>
Text detail_type_of(PetscErrorCode (*)(PetscErrorCode, const char**, Text*));

/// What the last argument of PetscErrorMessage() points to: a char*, which later became const.
using ErrorDetail = decltype(detail_type_of(&PetscErrorMessage));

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
