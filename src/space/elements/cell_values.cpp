#include "space/elements/cell_values.hpp"

#include "io/field_file.hpp"
#include "matern/correlation.hpp"
#include "mesh/cell_order.hpp"
#include "petsc/objects.hpp"
#include "space/elements/linear.hpp"

namespace whittle {

CellBasis::CellBasis(std::shared_ptr<const Mesh> cells)
    : Basis(std::move(cells)),
      measures_(mesh().given_count(), 0.0),
      first_(sum_before(mesh().comm(), count_of(measures_))) {
  for (std::size_t simplex = 0; simplex < mesh().cells.size(); ++simplex)
    measures_[mesh().parent_of(simplex)] += mesh().simplex(mesh().cells[simplex]).measure();
}

std::vector<Point> CellBasis::points() const {
  std::vector<Point> centroids(measures_.size());
  for (std::size_t cell = 0; cell < centroids.size(); ++cell)
    centroids[cell] = mesh().centroid(mesh().given(cell));
  return centroids;
}

std::vector<std::int64_t> CellBasis::keys() const {
  return cell_orders_of(mesh());
}

std::vector<PetscInt> CellBasis::rows_on(const std::vector<bool>& simplices) const {
  std::vector<PetscInt> rows;
  for (std::size_t simplex = 0; simplex < simplices.size(); ++simplex) {
    if (simplices[simplex]) rows.push_back(static_cast<PetscInt>(mesh().parent_of(simplex)));
  }
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  return rows;
}

std::vector<double> CellBasis::from_simplices(const std::vector<double>& values) const {
  std::vector<double> means(measures_.size(), 0.0);
  for (std::size_t simplex = 0; simplex < mesh().cells.size(); ++simplex) {
    const std::size_t cell = mesh().parent_of(simplex);
    means[cell] +=
        mesh().simplex(mesh().cells[simplex]).measure() / measures_[cell] * values[simplex];
  }
  return means;
}

std::vector<double> CellBasis::read(const FieldReader& reader, const NamedField& field) const {
  if (std::optional<std::vector<double>> given = reader.on_given_cells(field)) return *given;
  const std::vector<double> at_vertices = mesh().with_copies(reader.at_vertices(field));
  std::vector<double> means(measures_.size(), 0.0);
  for (std::size_t cell = 0; cell < means.size(); ++cell) {
    const Polytope corners = mesh().given(cell);
    const int count = corner_count(corners);
    for (int i = 0; i < count; ++i) means[cell] += at_vertices[corners[i]] / count;
  }
  return means;
}

MeshValues CellBasis::on_mesh(std::vector<double> values) const {
  return {true, std::move(values)};
}

Handle<Mat> CellBasis::mass() const {
  return make_diagonal(mesh().comm(), measures_);
}

// With the semivariance g, the residual's variance is 2 mean g(centre, a) - mean g(a, b) over the
// corners a and b.
std::vector<double> CellBasis::residual_variances(const Equation& equation) const {
  // For a smooth field on small cells the difference is lost to rounding, and so is the field.
  constexpr double least_share = 1e-7;
  const MaternCorrelation correlation(equation.nu);
  std::vector<std::size_t> first_simplices(measures_.size());
  for (std::size_t simplex = mesh().cells.size(); simplex-- > 0;)
    first_simplices[mesh().parent_of(simplex)] = simplex;

  // The mean over a cell's simplices, whose cut does not depend on the ranks.
  const Coefficients& coefficients = equation.form.coefficients;
  const auto on_simplex = [&](std::size_t simplex) {
    const Metric metric(coefficients, simplex);
    const Polytope corners = mesh().given(mesh().parent_of(simplex));
    const int count = corner_count(corners);
    const Point centre = mesh().centroid(corners);
    std::array<Point, 8> offsets{};
    double to_centre = 0;
    double between = 0;
    for (int a = 0; a < count; ++a) {
      offsets[a] = metric.stretch * (mesh().points[corners[a]] - centre);
      to_centre += 2 * correlation.semivariance(norm(offsets[a])) / count;
      for (int b = 0; b < a; ++b)
        between += 2 * correlation.semivariance(norm(offsets[a] - offsets[b])) / (count * count);
    }
    return equation.free_variances[simplex] *
           std::max(to_centre - between, least_share * to_centre);
  };
  std::vector<double> variances(mesh().cells.size());
  for (std::size_t simplex = 0; simplex < variances.size(); ++simplex) {
    const bool is_as_before = simplex > 0 && !coefficients.vary() &&
                              mesh().parent_of(simplex) == mesh().parent_of(simplex - 1);
    variances[simplex] = is_as_before ? variances[simplex - 1] : on_simplex(simplex);
  }
  return from_simplices(variances);
}

DiscreteEquation CellBasis::discretise(const Equation& equation) const {
  if (any_rank(mesh().comm(), !equation.constrained.empty())) {
    throw InputError(
        "values on cells (p0) cannot be constrained; use a Dirichlet boundary, or condition on "
        "them");
  }
  const Mesh& whole = *equation.mesh;
  const std::vector<double> variances = residual_variances(equation);
  Readout readout;
  MatrixEntries weights;
  PetscInt value = sum_before(mesh().comm(), count_of(equation.rows));
  for (const PetscInt cell : equation.rows) {
    const Polytope corners = whole.given(cell);
    const int count = corner_count(corners);
    for (int i = 0; i < count; ++i)
      weights.add(value, whole.global_indices()[corners[i]], 1.0 / count);
    readout.residual_variances.push_back(variances[cell]);
    ++value;
  }
  readout.interpolation = make_sparse(mesh().comm(), PETSC_DETERMINE, whole.owned_count(),
                                      std::move(weights), count_of(equation.rows));
  // A selected inversion gives a value's variance only if all its corners are joined.
  const LinearBasis vertices(equation.mesh, LinearBasis::Pairs::in_given_cells);
  return {vertices.discretisation(equation.form, {}), std::move(readout)};
}

}  // namespace whittle
