#include "matern/variance/coarse_model.hpp"

#include "matern/variance/overlay_grid.hpp"
#include "petsc/objects.hpp"

namespace whittle {

PointCloud points_of(const UnscaledField& field) {
  const CheckedDiscretisation& space = field.discretisation();
  return {field.comm(), space.points, space.keys, space.space_dimension, space.box};
}

CoarseModel::CoarseModel(UnscaledField& field)
    : comm_(field.comm()),
      exponent_(field.exponent()),
      corners_(1 << field.discretisation().space_dimension) {
  constexpr double most_nodes = 16'000;
  const int dimension = field.solver().settings().dimension;
  const double wanted =
      std::min(most_nodes, rows_of(field.solver().mass()) / std::pow(2.0, dimension));
  OverlayGrid grid = overlay_grid(points_of(field), wanted);
  size_ = grid.size;
  nodes_ = std::move(grid.nodes);
  weights_ = std::move(grid.weights);
  for (std::size_t i = 0; i < weights_.size(); ++i)
    weights_[i] *= field.free_rows().factors[i / corners_];

  const Handle<Mat> stiffness = projected(field.solver().stiffness());
  const Handle<Mat> mass = projected(field.solver().mass());
  // The interval serves only polynomials in M, and none is applied.
  const auto pencil = std::make_shared<Pencil>(stiffness, mass, Interval{1e-2, 1e2},
                                               field.discretisation().is_nodal);
  SolverSettings solver{
      "whittle_coarse_", dimension, true,
      std::make_shared<Cholesky>(stiffness, mass, Cholesky::Ordering::nested_dissection)};
  powers_ = std::make_unique<Powers>(PETSC_COMM_SELF, size_, pencil, solver, FractionalSettings{});

  const auto read = [&](const SelectedInverse& inverse) {
    std::vector<double> variances(field.rows(), 0.0);
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      const std::size_t first = i - i % corners_;
      for (std::size_t j = first; j <= i; ++j) {
        variances[i / corners_] +=
            (i == j ? 1 : 2) * weights_[i] * weights_[j] * inverse(nodes_[i], nodes_[j]);
      }
    }
    return variances;
  };
  collectively(comm_, [&] {
    variance_ = read_inverse_power(PETSC_COMM_SELF, *pencil, *solver.analysis, exponent_,
                                   field.rows(), read)
                    .values;
  });
}

// P' A P on every rank, made definite: a grid node may have too few unknowns around it to matter.
Handle<Mat> CoarseModel::projected(Mat matrix) const {
  constexpr double regularisation = 1e-9;
  const PetscInt rows = local_rows_of(matrix);
  Handle<Mat> prolongation;
  check(MatCreateAIJ(comm_, rows, PETSC_DECIDE, PETSC_DETERMINE, size_, corners_, nullptr, corners_,
                     nullptr, prolongation.put()));
  PetscInt index = sum_before(comm_, rows);
  for (std::size_t first = 0; first < nodes_.size(); first += corners_, ++index) {
    check(MatSetValues(prolongation, 1, &index, corners_, &nodes_[first], &weights_[first],
                       ADD_VALUES));
  }
  finish_assembly(prolongation);
  Handle<Mat> whole = replicate(congruent(matrix, prolongation));
  std::vector<double> values = diagonal_of(whole);
  const double largest = *std::max_element(values.begin(), values.end());
  for (double& value : values)
    value = value > 0 ? (1 + regularisation) * value : largest > 0 ? largest : 1;
  const Handle<Vec> diagonal = make_input_vector(whole);
  set_values(diagonal, values);
  check(MatDiagonalSet(whole, diagonal, INSERT_VALUES));
  return whole;
}

void CoarseModel::respond(ConstColumns loads, Columns fields) {
  block_.reshape(size_, Block::width_for(loads.count), static_cast<int>(loads.count));
  block_.fill(0);
  for (PetscInt column = 0; column < loads.count; ++column) {
    for (std::size_t row = 0, i = 0; i < nodes_.size(); ++row) {
      for (int corner = 0; corner < corners_; ++corner, ++i)
        block_[nodes_[i]][column] += weights_[i] * loads[column][row];
    }
  }
  reduce_each(comm_, block_, MPI_SUM);
  collectively(comm_, [&] { powers_->apply_inverse(exponent_ / 2, block_); });
  for (PetscInt column = 0; column < loads.count; ++column) {
    for (std::size_t row = 0, i = 0; i < nodes_.size(); ++row) {
      double sum = 0;
      for (int corner = 0; corner < corners_; ++corner, ++i)
        sum += weights_[i] * block_[nodes_[i]][column];
      fields[column][row] = sum;
    }
  }
}

}  // namespace whittle
