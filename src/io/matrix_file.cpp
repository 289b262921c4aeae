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

/// Fortran may write its exponent with a D.
double read_real(Scanner& in) {
  const std::string_view word = in.word();
  if (const std::optional<double> number = parse_number<double>(word)) return *number;
  std::string spelling = lower_case(word);
  std::replace(spelling.begin(), spelling.end(), 'd', 'e');
  const std::optional<double> number = parse_number<double>(spelling);
  if (!number) in.fail("expected a number, and found " + quote(word));
  return *number;
}

MatrixFile read_market(Scanner& in) {
  in.word();
  const std::string format = lower_case(in.word());
  const std::string field = lower_case(in.word());
  const std::string symmetry = lower_case(in.word());
  if (field == "complex" || symmetry == "hermitian")
    in.fail("the matrix is complex, and must be real");
  if (format != "coordinate" && format != "array")
    in.fail("the matrix must be given as coordinates or an array");
  if (symmetry != "general" && symmetry != "symmetric" && symmetry != "skew-symmetric")
    in.fail("the symmetry " + quote(symmetry) + " is not known");
  const double mirror = symmetry == "general" ? 0 : symmetry == "symmetric" ? 1 : -1;
  in.rest_of_line();
  while (!in.at_end() && in.next_is("%")) in.rest_of_line();

  MatrixFile matrix{in.text<std::int64_t>(), in.text<std::int64_t>(), {}};
  require_countable(in, matrix);
  if (mirror != 0 && matrix.rows != matrix.columns)
    in.fail("a " + symmetry + " matrix must be square");
  const auto read_entry = [&](std::int64_t row, std::int64_t column) {
    const double value = field == "pattern" ? 1 : read_real(in);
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

/// The file does not say how large PETSc's scalars were, so that must be told from where they end:
/// at the end of the file, or at the class number of the next object.
std::vector<double> read_petsc_values(Scanner& in, std::uint64_t count, bool wide) {
  const std::string_view rest = in.bytes(in.remaining());
  const auto end_well = [&](std::size_t size) {
    if (count > rest.size() / size) return false;
    const std::string_view after = rest.substr(count * size);
    const NumberType integer{'i', wide ? 8U : 4U, true};
    return after.empty() || (after.size() >= integer.size &&
                             std::abs(integer.read(after.data()) - MAT_FILE_CLASSID) < 16);
  };
  if (!end_well(8) && (end_well(16) || end_well(32)))
    in.fail("the matrix is complex, or has quadruple precision; it must be real");
  const std::size_t size = !end_well(8) && end_well(4) ? 4 : 8;
  if (count > rest.size() / size) in.fail("the file ends too soon; it may have been truncated");
  if (!end_well(size) && count <= rest.size() / 16)
    in.fail("more follows the values than a real matrix has; it may be complex");
  return NumberType{'f', size, true}.read_all(rest.substr(0, count * size));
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
    if (static_cast<std::size_t>(matrix.rows) > in.remaining() / matrix.columns)
      in.fail("the file ends too soon; it may have been truncated");
    const std::vector<double> values = read_petsc_values(in, matrix.rows * matrix.columns, wide);
    for (std::int64_t i = 0; i < matrix.rows * matrix.columns; ++i)
      add_entry(in, matrix, i / matrix.columns, i % matrix.columns, values[i]);
    return matrix;
  }
  std::vector<std::int64_t> lengths;
  for (std::int64_t row = 0; row < matrix.rows; ++row) lengths.push_back(integer());
  std::vector<std::pair<std::int64_t, std::int64_t>> places;
  for (std::int64_t row = 0; row < matrix.rows; ++row) {
    for (std::int64_t left = lengths[row]; left > 0; --left) places.emplace_back(row, integer());
  }
  const std::vector<double> values = read_petsc_values(in, places.size(), wide);
  for (std::size_t i = 0; i < places.size(); ++i)
    add_entry(in, matrix, places[i].first, places[i].second, values[i]);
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
