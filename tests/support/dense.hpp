// Plain dense linear algebra, whole on every rank, for references.
#pragma once

#include <functional>

#include "algebra/dense.hpp"

namespace whittle::test {

using Dense = DenseMatrix;

Dense operator*(const Dense& left, const Dense& right);
Dense operator*(double factor, Dense matrix);
Dense operator+(Dense left, const Dense& right);
Dense operator-(const Dense& left, const Dense& right);
Dense transposed(const Dense& matrix);
Dense diagonal_matrix(const std::vector<double>& values);
Dense identity(PetscInt size);
Dense column(const std::vector<double>& values);
std::vector<double> diagonal_of(const Dense& matrix);

/// Of a symmetric matrix, through its eigenvalues.
Dense function_of(Dense matrix, const std::function<double(double)>& function);
Dense power_of(const Dense& matrix, double power);

/// The largest difference, relative to the largest entry of `expected`.
double error_of(const Dense& actual, const Dense& expected);

/// Collective. By a product with the identity as a block, or with each of its columns.
Dense dense_of(Mat matrix);
Dense dense_of_transpose(Mat matrix);
Dense dense_by_columns(Mat matrix);

/// Collective. Everyone's rows.
Dense gathered(MPI_Comm comm, ConstColumns columns);
Dense gathered(Vec vector);
Dense diagonal_column(Mat matrix);

/// This rank's rows of a column.
void set_from(const Dense& values, Vec vector);

/// Uniform on (-1, 1), the same on every rank.
Dense random_dense(PetscInt rows, PetscInt columns, std::uint64_t seed);

}  // namespace whittle::test
