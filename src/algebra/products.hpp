// PETSc matrices applied to dense blocks, each rank holding its own rows. All is collective.
#pragma once

#include <functional>

#include "algebra/dense.hpp"

namespace whittle {

DenseMatrix applied(Mat matrix, ConstColumns vectors);
DenseMatrix applied_transpose(Mat matrix, ConstColumns vectors);

/// By one MatMatMult(), for a matrix that is known to have it.
DenseMatrix applied_as_block(Mat matrix, Columns vectors);

/// The same with every row of the matrix's image on every rank, as observations are kept.
DenseMatrix observed(Mat map, ConstColumns fields);
DenseMatrix back_projected(Mat map, ConstColumns data);

/// This rank's rows of whole vectors, and the other way.
ConstColumns own_rows(Mat map, ConstColumns data);
DenseMatrix all_rows(Mat map, ConstColumns own);

/// Columns `first` onwards of the identity, of which this rank has the rows from `offset` on.
DenseMatrix unit_vectors(PetscInt rows, PetscInt first, PetscInt count, PetscInt offset = 0);

/// Calls `work` for runs of columns that are as long as the solvers like, and no longer.
void in_batches(MPI_Comm comm, PetscInt total,
                const std::function<void(PetscInt first, PetscInt count)>& work);

}  // namespace whittle
