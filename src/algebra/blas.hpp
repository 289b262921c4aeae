// The BLAS that PETSc has, with arguments by value. Not every installation has CBLAS. Matrices are
// stored by columns, and the letters mean what they do in the BLAS.
#pragma once

#include <petscblaslapack.h>

namespace whittle::blas {

using Size = PetscBLASInt;

inline void gemv(char transpose, Size m, Size n, double alpha, const double* a, Size lda,
                 const double* x, Size x_step, double beta, double* y, Size y_step) {
  BLASgemv_(&transpose, &m, &n, &alpha, a, &lda, x, &x_step, &beta, y, &y_step);
}

inline void gemm(char transpose_a, char transpose_b, Size m, Size n, Size k, double alpha,
                 const double* a, Size lda, const double* b, Size ldb, double beta, double* c,
                 Size ldc) {
  BLASgemm_(&transpose_a, &transpose_b, &m, &n, &k, &alpha, a, &lda, b, &ldb, &beta, c, &ldc);
}

inline void symm(char side, char triangle, Size m, Size n, double alpha, const double* a, Size lda,
                 const double* b, Size ldb, double beta, double* c, Size ldc) {
  BLASsymm_(&side, &triangle, &m, &n, &alpha, a, &lda, b, &ldb, &beta, c, &ldc);
}

inline void syrk(char triangle, char transpose, Size n, Size k, double alpha, const double* a,
                 Size lda, double beta, double* c, Size ldc) {
  BLASsyrk_(&triangle, &transpose, &n, &k, &alpha, a, &lda, &beta, c, &ldc);
}

inline void trsm(char side, char triangle, char transpose, char diagonal, Size m, Size n,
                 double alpha, const double* a, Size lda, double* b, Size ldb) {
  BLAStrsm_(&side, &triangle, &transpose, &diagonal, &m, &n, &alpha, a, &lda, b, &ldb);
}

}  // namespace whittle::blas
