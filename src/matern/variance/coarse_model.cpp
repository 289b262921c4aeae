#include "matern/variance/coarse_model.hpp"

#include "algebra/simd.hpp"
#include "matern/variance/overlay_grid.hpp"
#include "petsc/objects.hpp"
#include "petsc/sorting.hpp"

namespace whittle {
namespace {

/// So many that factorising takes a small share of the time that the probes do.
double wanted_nodes(double unknowns, int dimension) {
  constexpr double most = 50'000;
  const double affordable = dimension == 3 ? 2.5 * std::pow(unknowns, 2.0 / 3) : most;
  return std::min({most, affordable, unknowns / std::pow(2.0, dimension)});
}

/// A grid node may have too few unknowns around it to matter, and make the matrix singular.
void make_definite(Mat matrix) {
  constexpr double regularisation = 1e-9;
  std::vector<double> values = diagonal_of(matrix);
  const double largest = *std::max_element(values.begin(), values.end());
  for (double& value : values)
    value = value > 0 ? (1 + regularisation) * value : largest > 0 ? largest : 1;
  const Handle<Vec> diagonal = make_input_vector(matrix);
  set_values(diagonal, values);
  check(MatDiagonalSet(matrix, diagonal, INSERT_VALUES));
}

std::vector<double> entries_at(const SymmetricPattern& pattern, const SelectedInverse& inverse) {
  std::vector<double> entries;
  for (PetscInt row = 0; row < pattern.rows(); ++row) {
    for (FactorIndex at = pattern.starts[row]; at < pattern.starts[row + 1]; ++at)
      entries.push_back(inverse(row, static_cast<PetscInt>(pattern.columns[at])));
  }
  return entries;
}

}  // namespace

PointCloud points_of(const UnscaledField& field) {
  const CheckedDiscretisation& space = field.discretisation();
  return {field.comm(), space.points, space.keys, space.space_dimension, space.box};
}

CoarseModel::CoarseModel(UnscaledField& field, double tolerance)
    : comm_(field.comm()),
      exponent_(field.exponent()),
      corners_(1 << field.discretisation().space_dimension),
      loads_(field.rows()) {
  const int dimension = field.solver().settings().dimension;
  Mat fine = field.solver().stiffness();
  OverlayGrid grid = overlay_grid(points_of(field), wanted_nodes(rows_of(fine), dimension));
  size_ = grid.size;
  nodes_ = std::move(grid.nodes);
  weights_ = std::move(grid.weights);
  for (std::size_t i = 0; i < weights_.size(); ++i)
    weights_[i] *= field.free_rows().factors[i / corners_];
  field.apply(UnscaledField::Operator::mass_root_transpose, as_column(field.free_rows().factors),
              as_column(loads_));

  std::vector<double> masses = loads_;
  scale_rows(loads_, as_column(masses));
  const Handle<Mat> change = prolongation(fine);
  const Handle<Mat> stiffness = replicate(congruent(fine, change));
  Handle<Mat> mass;
  check(MatDuplicate(stiffness, MAT_DO_NOT_COPY_VALUES, mass.put()));
  check(MatAXPY(mass, 1, replicate(congruent(make_diagonal(comm_, masses), change)),
                SUBSET_NONZERO_PATTERN));
  make_definite(stiffness);
  make_definite(mass);

  // The interval serves only polynomials in M, and none is applied.
  const auto pencil = std::make_shared<Pencil>(stiffness, mass, Interval{1e-2, 1e2},
                                               field.discretisation().is_nodal);
  SolverSettings solver{"whittle_coarse_", dimension, true,
                        std::make_shared<Cholesky>(stiffness, mass, Ordering::nested_dissection)};
  powers_ = std::make_unique<Powers>(PETSC_COMM_SELF, size_, pencil, solver,
                                     FractionalSettings{tolerance, {}});
  // The ranks share the inversions, so each reads entries for all of them.
  const SymmetricPattern pattern = pattern_of(CompressedRows(stiffness));
  const auto read = [&](const SelectedInverse& inverse) { return entries_at(pattern, inverse); };
  const auto diagonal_of_power = [&](double power) {
    const InverseEntries entries = read_inverse_power(comm_, *pencil, *solver.analysis, power,
                                                      pattern.columns.size(), read, tolerance);
    return interpolated_diagonal(pattern, entries.values);
  };
  variance_ = diagonal_of_power(exponent_);
  noise_covariance_ = diagonal_of_power(exponent_ / 2);
  scale_rows(loads_, as_column(noise_covariance_));
}

Handle<Mat> CoarseModel::prolongation(Mat fine) const {
  const PetscInt rows = local_rows_of(fine);
  Handle<Mat> result;
  check(MatCreateAIJ(comm_, rows, PETSC_DECIDE, PETSC_DETERMINE, size_, corners_, nullptr, corners_,
                     nullptr, result.put()));
  PetscInt index = sum_before(comm_, rows);
  for (std::size_t first = 0; first < nodes_.size(); first += corners_, ++index)
    check(MatSetValues(result, 1, &index, corners_, &nodes_[first], &weights_[first], ADD_VALUES));
  finish_assembly(result);
  return result;
}

// The rows of one grid cell share their entries of the inverse, which are slow to find.
std::vector<double> CoarseModel::interpolated_diagonal(const SymmetricPattern& pattern,
                                                       const std::vector<double>& values) const {
  const auto inverse = [&](PetscInt row, PetscInt column) {
    return values[pattern.place(row, column).value()];
  };
  std::vector<PetscInt> cells(loads_.size());
  for (std::size_t row = 0; row < cells.size(); ++row) cells[row] = nodes_[row * corners_];
  std::vector<double> diagonal(cells.size(), 0.0);
  DenseMatrix entries(corners_, corners_);
  PetscInt cell = -1;
  for (const std::size_t row : sequence_of(cells)) {
    const PetscInt* nodes = &nodes_[row * corners_];
    const double* weights = &weights_[row * corners_];
    for (int a = 0; a < corners_; ++a) {
      for (int b = 0; b <= a; ++b) {
        if (cells[row] != cell) entries(a, b) = (a == b ? 1 : 2) * inverse(nodes[a], nodes[b]);
        diagonal[row] += weights[a] * weights[b] * entries(a, b);
      }
    }
    cell = cells[row];
  }
  return diagonal;
}

void CoarseModel::respond(ConstColumns noise, Columns responses) {
  block_.reshape(size_, Block::width_for(noise.count), static_cast<int>(noise.count));
  block_.fill(0);
  // Calls `visit` for each strip of each row, with room for that row's entries side by side.
  const auto for_strips = [&](const auto& visit) {
    vectorised_for(block_.width(), [&](auto zero) {
      for (int first = 0; first < noise.count; first += zero.size) {
        const int count = std::min(zero.size, block_.used() - first);
        std::array<double, zero.size> entries{};
        for (std::ptrdiff_t row = 0; row < noise.rows; ++row)
          visit(zero, row, first, count, entries.data());
      }
    });
  };
  for_strips([&](auto strip, std::ptrdiff_t row, int first, int count, double* entries) {
    for (int column = 0; column < count; ++column) entries[column] = noise[first + column][row];
    strip.load(entries);
    for (std::ptrdiff_t i = row * corners_; i < (row + 1) * corners_; ++i) {
      auto sum = strip;
      sum.load(block_[nodes_[i]] + first);
      sum.add(loads_[row] * weights_[i], strip);
      sum.store(block_[nodes_[i]] + first);
    }
  });
  reduce_each(comm_, block_, MPI_SUM);
  collectively(comm_, [&] { powers_->apply_inverse(exponent_ / 2, block_); });
  for_strips([&](auto sum, std::ptrdiff_t row, int first, int count, double* entries) {
    for (std::ptrdiff_t i = row * corners_; i < (row + 1) * corners_; ++i) {
      auto term = sum;
      term.load(block_[nodes_[i]] + first);
      sum.add(weights_[i], term);
    }
    sum.store(entries);
    for (int column = 0; column < count; ++column) responses[first + column][row] = entries[column];
  });
}

}  // namespace whittle
