#include "io/matrix_file.hpp"

#include <cmath>

#include "io/scanner.hpp"

namespace whittle {
namespace {

void require_countable(const Scanner& in, const MatrixFile& matrix) {
  if (std::min(matrix.rows, matrix.columns) >= 1 &&
      std::max(matrix.rows, matrix.columns) <= PETSC_MAX_INT)
    return;
  in.fail("a matrix cannot be " + std::to_string(matrix.rows) + " by " +
          std::to_string(matrix.columns));
}

void add_entry(const Scanner& in, MatrixFile& matrix, std::int64_t row, std::int64_t column,
               double value) {
  if (row < 0 || row >= matrix.rows || column < 0 || column >= matrix.columns) {
    in.fail("an entry lies outside the " + std::to_string(matrix.rows) + " by " +
            std::to_string(matrix.columns) + " matrix");
  }
  if (!std::isfinite(value)) in.fail("an entry is not finite");
  if (value != 0)
    matrix.entries.add(static_cast<PetscInt>(row), static_cast<PetscInt>(column), value);
}

MatrixFile read_market(Scanner& in) {
  in.word();
  const std::string format = lower_case(in.word());
  const std::string field = lower_case(in.word());
  const std::string symmetry = lower_case(in.word());
  if ((format != "coordinate" && format != "array") || field == "complex" ||
      symmetry == "hermitian") {
    in.fail("the matrix must be real, as coordinates or an array");
  }
  const double mirror = symmetry == "general" ? 0 : symmetry == "symmetric" ? 1 : -1;
  in.rest_of_line();
  while (!in.at_end() && in.next_is("%")) in.rest_of_line();

  MatrixFile matrix{in.text<std::int64_t>(), in.text<std::int64_t>(), {}};
  require_countable(in, matrix);
  const auto read_entry = [&](std::int64_t row, std::int64_t column) {
    const double value = field == "pattern" ? 1 : in.text<double>();
    add_entry(in, matrix, row, column, value);
    if (mirror != 0 && row != column) add_entry(in, matrix, column, row, mirror * value);
  };
  if (format == "coordinate") {
    for (auto left = in.text<std::int64_t>(); left > 0; --left) {
      const std::int64_t row = in.text<std::int32_t>();
      read_entry(row - 1, std::int64_t{in.text<std::int32_t>()} - 1);
    }
  } else {
    if (field == "pattern") in.fail("an array cannot be a pattern");
    for (std::int64_t column = 0; column < matrix.columns; ++column) {
      for (std::int64_t row = mirror == 0 ? 0 : column + (mirror < 0 ? 1 : 0); row < matrix.rows;
           ++row)
        read_entry(row, column);
    }
  }
  if (!in.at_end()) in.fail("there are more entries than the header says");
  return matrix;
}

// Big-endian: a class number, the sizes and the count, then each row's length, the columns and the
// values. A count of -1 means dense rows.
MatrixFile read_petsc_binary(Scanner& in) {
  in.swap_bytes();
  const bool wide = in.next_is(std::string_view("\0\0\0\0", 4));
  const auto integer = [&]() -> std::int64_t {
    return wide ? in.binary<std::int64_t>() : in.binary<std::int32_t>();
  };
  if (in.remaining() < 16 || integer() != MAT_FILE_CLASSID)
    in.fail("this is neither a Matrix Market file nor a PETSc binary matrix");
  MatrixFile matrix{integer(), integer(), {}};
  require_countable(in, matrix);
  if (integer() == MATRIX_BINARY_FORMAT_DENSE) {
    for (std::int64_t i = 0; i < matrix.rows * matrix.columns; ++i)
      add_entry(in, matrix, i / matrix.columns, i % matrix.columns, in.binary<double>());
    return matrix;
  }
  std::vector<std::int64_t> lengths;
  for (std::int64_t row = 0; row < matrix.rows; ++row) lengths.push_back(integer());
  std::vector<std::pair<std::int64_t, std::int64_t>> places;
  for (std::int64_t row = 0; row < matrix.rows; ++row) {
    for (std::int64_t left = lengths[row]; left > 0; --left) places.emplace_back(row, integer());
  }
  for (const auto& [row, column] : places) add_entry(in, matrix, row, column, in.binary<double>());
  return matrix;
}

}  // namespace

MatrixFile read_matrix(const std::string& path) {
  Scanner in(path);
  if (!in.next_is("%")) return read_petsc_binary(in);
  if (lower_case(in.word()) != "%%matrixmarket")
    in.fail("a Matrix Market file starts with %%MatrixMarket");
  return read_market(in);
}

}  // namespace whittle
