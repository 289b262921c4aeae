#include "matern/user_matrices.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/products.hpp"
#include "matern/noise.hpp"
#include "matern/unscaled_field.hpp"
#include "petsc/objects.hpp"
#include "petsc/ownership.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

const std::string stiffness_name = "the stiffness matrix";
const std::string mass_name = "the mass matrix";

void require_shapes(const Discretisation& given) {
  MPI_Comm comm = comm_of(given.stiffness);
  const PetscInt rows = local_rows_of(given.stiffness);
  int relation = MPI_UNEQUAL;
  check_mpi(MPI_Comm_compare(comm, comm_of(given.mass), &relation));
  if (relation != MPI_IDENT && relation != MPI_CONGRUENT)
    throw InputError("the stiffness and mass matrices must be on one communicator");
  if (rows_of(given.stiffness) < 1 || any_rank(comm, local_columns_of(given.stiffness) != rows ||
                                                         local_rows_of(given.mass) != rows ||
                                                         local_columns_of(given.mass) != rows)) {
    throw InputError(
        "the stiffness and mass matrices must be square and of one size, with their rows and "
        "columns shared alike among the ranks");
  }
  const auto require_length = [&](PetscInt length, const std::string& name) {
    if (any_rank(comm, length > 0) && any_rank(comm, length != rows))
      throw InputError(name + " must have an item for each of a rank's rows of the matrices");
  };
  require_length(count_of(given.fixed), "fixed");
  require_length(count_of(given.keys), "keys");
  require_length(count_of(given.points), "points");
  if (given.dimension < 0 || given.dimension > 3)
    throw InputError("the dimension must be 1, 2 or 3, or 0 if it is not known");
}

void require_distinct(MPI_Comm comm, const std::vector<std::int64_t>& keys) {
  std::vector<int> rendezvous_ranks;
  rendezvous_ranks.reserve(keys.size());
  for (const std::int64_t key : keys)
    rendezvous_ranks.push_back(static_cast<int>(static_cast<std::uint64_t>(key) % size_of(comm)));
  std::vector<std::int64_t> received = AllToAll(comm, rendezvous_ranks).send(keys);
  std::sort(received.begin(), received.end());
  const bool in_range =
      received.empty() || (received.front() >= 0 && received.back() < keys_for_each_use);
  if (any_rank(comm,
               !in_range || std::adjacent_find(received.begin(), received.end()) != received.end()))
    throw InputError("the keys must be distinct, and from 0 to 2^48 - 1");
}

MatrixEntries entries_of(Mat matrix, const std::string& name) {
  PetscBool assembled = PETSC_FALSE;
  PetscBool has_rows = PETSC_FALSE;
  check(MatAssembled(matrix, &assembled));
  check(MatHasOperation(matrix, MATOP_GET_ROW, &has_rows));
  if (!assembled || !has_rows)
    throw InputError(name + " must be assembled, and of a type that stores its entries");
  Handle<Mat> sparse;
  check(MatConvert(matrix, MATAIJ, MAT_INITIAL_MATRIX, sparse.put()));
  PetscInt first = 0;
  PetscInt last = 0;
  check(MatGetOwnershipRange(sparse, &first, &last));
  MatrixEntries entries;
  for (PetscInt row = first; row < last; ++row) {
    PetscInt count = 0;
    const PetscInt* columns = nullptr;
    const double* values = nullptr;
    check(MatGetRow(sparse, row, &count, &columns, &values));
    for (PetscInt i = 0; i < count; ++i) entries.add(row, columns[i], values[i]);
    check(MatRestoreRow(sparse, row, &count, &columns, &values));
  }
  collectively(comm_of(matrix), [&] {
    for (const double value : entries.values)
      require_sign(value, Sign::any, "each entry of " + name);
  });
  return entries;
}

/// Copies both matrices onto the least symmetric pattern that holds them and the diagonal.
CheckedDiscretisation on_one_pattern(const Discretisation& given) {
  MPI_Comm comm = comm_of(given.stiffness);
  const PetscInt rows = local_rows_of(given.stiffness);
  const std::array both{entries_of(given.stiffness, stiffness_name),
                        entries_of(given.mass, mass_name)};
  const auto copy_of = [&](const MatrixEntries& own) {
    MatrixEntries all;
    for (const MatrixEntries& entries : both) {
      for (std::size_t i = 0; i < entries.values.size(); ++i) {
        all.add(entries.rows[i], entries.columns[i], &entries == &own ? entries.values[i] : 0);
        all.add(entries.columns[i], entries.rows[i], 0);
      }
    }
    for (const PetscInt row : global_indices(comm, rows)) all.add(row, row, 0);
    return make_sparse(comm, PETSC_DETERMINE, rows, std::move(all), rows);
  };
  return {copy_of(both[0]), copy_of(both[1])};
}

/// Gives the fixed unknowns the others' mean diagonal, which keeps them inside the spectrum.
void decouple(Mat matrix, const std::vector<bool>& fixed) {
  MPI_Comm comm = comm_of(matrix);
  const std::vector<double> diagonal = diagonal_of(matrix);
  const std::vector<PetscInt> indices = global_indices(comm, count_of(fixed));
  std::vector<PetscInt> rows;
  std::array<double, 2> sum_and_count{};
  for (std::size_t row = 0; row < fixed.size(); ++row) {
    if (fixed[row]) {
      rows.push_back(indices[row]);
    } else {
      sum_and_count = {sum_and_count[0] + diagonal[row], sum_and_count[1] + 1};
    }
  }
  reduce_each(comm, sum_and_count, MPI_SUM);
  if (sum_and_count[1] == 0) throw InputError("every unknown is fixed");
  if (!any_rank(comm, !rows.empty())) return;
  check(MatZeroRowsColumns(matrix, count_of(rows), rows.data(), sum_and_count[0] / sum_and_count[1],
                           nullptr, nullptr));
}

void require_symmetric(Mat matrix, const std::string& name) {
  std::vector<double> scales = diagonal_of(matrix);
  if (any_rank(comm_of(matrix),
               !std::all_of(scales.begin(), scales.end(), [](double x) { return x > 0; })))
    throw InputError(name + " is not positive definite: its diagonal is not positive");
  for (double& scale : scales) scale = 1 / std::sqrt(scale);
  const Handle<Vec> scaling = make_input_vector(matrix);
  set_values(scaling, scales);
  Handle<Mat> difference;
  check(MatTranspose(matrix, MAT_INITIAL_MATRIX, difference.put()));
  check(MatAXPY(difference, -1, matrix, DIFFERENT_NONZERO_PATTERN));
  check(MatDiagonalScale(difference, scaling, scaling));
  double asymmetry = 0;
  check(MatNorm(difference, NORM_INFINITY, &asymmetry));
  if (asymmetry > 1e-10) {
    throw InputError(name + " is not symmetric: it differs from its transpose by " +
                     to_text(asymmetry, 2) +
                     " of its diagonal. If a boundary condition has replaced rows, name those as "
                     "fixed");
  }
  check(MatSetOption(matrix, MAT_SPD, PETSC_TRUE));
}

void take_points(const Discretisation& given, CheckedDiscretisation& result) {
  MPI_Comm comm = comm_of(given.stiffness);
  if (!any_rank(comm, !given.points.empty())) return;
  result.points = given.points;
  collectively(comm, [&] {
    for (const Point& point : given.points) {
      require_sign(norm(point), Sign::any, "each point");
      result.box.include(point);
    }
  });
  reduce_each(comm, result.box.low, MPI_MIN);
  reduce_each(comm, result.box.high, MPI_MAX);
  for (int axis = 0; axis < 3; ++axis) {
    if (result.box.extent()[axis] > 0) result.space_dimension = axis + 1;
  }
}

/// A given bound that is too narrow would give a wrong field, so it is tried on one vector.
void require_mass_spectrum(Pencil& pencil, const std::vector<std::int64_t>& keys) {
  Block noise;
  Block image;
  noise.reshape(count_of(keys), 1, 1);
  fill_with_noise(probing_seed, 0, keys, noise);
  image.assign(1, noise);
  pencil.apply_mass(image);
  pencil.apply_mass_inverse(image);
  image.add(-1, noise);
  const std::vector<double> weights = diagonal_of(pencil.mass());
  std::array<double, 2> squares{};
  for (PetscInt row = 0; row < noise.rows(); ++row) {
    squares[0] += weights[row] * *image[row] * *image[row];
    squares[1] += weights[row] * *noise[row] * *noise[row];
  }
  reduce_each(comm_of(pencil.mass()), squares, MPI_SUM);
  if (!(squares[0] < 1e-18 * squares[1]))
    throw InputError("mass_spectrum does not bound the mass matrix's spectrum; leave it out");
}

/// By inverse iteration from noise. The Rayleigh quotient is then less than twice too large, on up
/// to 10^9 unknowns. A solve fails if K is not positive definite.
double least_eigenvalue(PencilSolver& solver, const std::vector<std::int64_t>& keys, int steps) {
  MPI_Comm comm = comm_of(solver.mass());
  const Restriction all = Restriction::identity(count_of(keys));
  DenseMatrix mode(count_of(keys), 1);
  fill_with_noise(probing_seed, 0, keys, mode.all());
  const std::vector<double> weights = diagonal_of(solver.mass());
  for (PetscInt row = 0; row < mode.rows(); ++row) mode(row, 0) /= std::sqrt(weights[row]);

  double quotient = 0;
  for (int step = 0; step < steps; ++step) {
    const DenseMatrix load = applied(solver.mass(), mode);
    Powers& powers = solver.solving();
    powers.scatter().transform(
        load, all, [&](Block& block, PetscInt /*first*/) { powers.apply_inverse(1, block); }, all,
        mode.all());
    const double squared_length = inner_products(comm, mode, applied(solver.mass(), mode))(0, 0);
    quotient = inner_products(comm, mode, load)(0, 0) / squared_length;
    scale(1 / std::sqrt(squared_length), mode.all());
  }
  return quotient;
}

}  // namespace

Discretisation::Discretisation(Mat stiffness_matrix, Mat mass_matrix) {
  if (stiffness_matrix == nullptr || mass_matrix == nullptr)
    throw InputError("the stiffness or the mass matrix is null");
  stiffness = share(stiffness_matrix);
  mass = share(mass_matrix);
}

CheckedDiscretisation checked(const Discretisation& given, PencilSolverSettings settings) {
  constexpr int inverse_iterations = 16;
  require_shapes(given);
  MPI_Comm comm = comm_of(given.stiffness);
  const PetscInt rows = local_rows_of(given.stiffness);
  CheckedDiscretisation result = on_one_pattern(given);
  result.dimension = given.dimension;
  result.is_nodal = false;
  result.fixed = given.fixed;
  result.fixed.resize(rows, false);
  const std::vector<PetscInt> indices = global_indices(comm, rows);
  result.keys = given.keys;
  if (result.keys.empty()) result.keys.assign(indices.begin(), indices.end());
  require_distinct(comm, result.keys);
  take_points(given, result);

  decouple(result.stiffness, result.fixed);
  decouple(result.mass, result.fixed);
  require_symmetric(result.stiffness, stiffness_name);
  require_symmetric(result.mass, mass_name);
  result.mass_spectrum = given.mass_spectrum;
  if (given.mass_spectrum) {
    require_sign((*given.mass_spectrum)[0], Sign::positive, "the lower bound in mass_spectrum");
    require_sign((*given.mass_spectrum)[1] - (*given.mass_spectrum)[0], Sign::positive,
                 "the width of mass_spectrum");
  }
  const std::shared_ptr<Pencil> pencil = pencil_of(result);
  if (given.mass_spectrum) require_mass_spectrum(*pencil, result.keys);

  settings.power = 1;
  settings.expected_products = inverse_iterations;
  PencilSolver solver(pencil, std::move(settings));
  const std::string not_definite = stiffness_name + " is singular or not positive definite";
  const std::string advice = "; it must be the whole operator, with its reaction term";
  double least = 0;
  try {
    least = least_eigenvalue(solver, result.keys, inverse_iterations);
  } catch (const InputError&) {
    throw;
  } catch (const Error& error) {
    throw InputError(not_definite + ", or its solver is unsuited (" + error.what() + ")" + advice);
  }
  if (!(least > 1e-13 * pencil->typical_largest_eigenvalue()))
    throw InputError(not_definite + advice);

  // A power of 2 scales without rounding. The factor keeps common eigenvalues off the threshold.
  result.stiffness_unit = std::exp2(std::floor(std::log2(0.4937 * least)));
  result.least_eigenvalue = least / result.stiffness_unit;
  check(MatScale(result.stiffness, 1 / result.stiffness_unit));
  return result;
}

}  // namespace whittle
