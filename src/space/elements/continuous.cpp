#include "space/elements/continuous.hpp"

#include "io/field_file.hpp"
#include "mesh/averaging.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

/// The constant's Rayleigh quotient, computed from the boundary because in K it is what rounding
/// destroys.
double least_eigenvalue(const Mesh& mesh, const Operator& form, Mat mass) {
  const double diagonal = mesh.box().diagonal();
  double leakage = 0;
  for (std::size_t facet = 0; facet < form.boundary.facets.size(); ++facet) {
    leakage += std::min(form.boundary.beta[facet], 4 / diagonal) *
               mesh.simplex(form.boundary.facets[facet].corners).measure();
  }
  const Handle<Vec> row_sums = make_input_vector(mass);
  double measure = 0;
  check(MatGetRowSum(mass, row_sums));
  check(VecSum(row_sums, &measure));
  return 1 + form.scale * reduce(mesh.comm(), leakage, MPI_SUM) / measure;
}

/// Gives each vertex without a value the mean of its neighbours', a layer at a time.
void fill_gaps(const Mesh& mesh, std::vector<double>& values) {
  for (bool grew = true; any_rank(mesh.comm(), grew);) {
    const std::vector<double> known = mesh.with_copies(values);
    std::vector<double> sums(known.size(), 0.0);
    std::vector<double> counts(known.size(), 0.0);
    for (const Corners& cell : mesh.cells) {
      for (int i = 0; i < mesh.corners_per_cell(); ++i) {
        for (int j = 0; j < mesh.corners_per_cell() && std::isnan(known[cell[i]]); ++j) {
          if (std::isnan(known[cell[j]])) continue;
          sums[cell[i]] += known[cell[j]];
          ++counts[cell[i]];
        }
      }
    }
    sums = mesh.combined(sums, MPI_SUM);
    counts = mesh.combined(counts, MPI_SUM);
    grew = false;
    for (std::size_t vertex = 0; vertex < values.size(); ++vertex) {
      if (counts[vertex] == 0) continue;
      values[vertex] = sums[vertex] / counts[vertex];
      grew = true;
    }
  }
}

}  // namespace

std::vector<Point> ContinuousBasis::points() const {
  return {nodes().points.begin(), nodes().points.begin() + size()};
}

std::vector<std::int64_t> ContinuousBasis::keys() const {
  std::vector<std::int64_t> orders(size());
  const std::vector<VertexName>& names = nodes().names;
  for (std::size_t node = 0; node < orders.size(); ++node) orders[node] = names[node].order;
  return orders;
}

std::vector<PetscInt> ContinuousBasis::local_nodes_of(std::size_t cell) const {
  const Polytope corners = mesh().given(cell);
  return {corners.begin(), corners.begin() + corner_count(corners)};
}

std::vector<PetscInt> ContinuousBasis::local_nodes_of(const BoundaryFacet& facet) const {
  return {facet.corners.begin(), facet.corners.begin() + mesh().dimension};
}

std::vector<PetscInt> ContinuousBasis::nodes_of(std::size_t cell) const {
  std::vector<PetscInt> indices = local_nodes_of(cell);
  for (PetscInt& node : indices) node = nodes().global_indices()[node];
  return indices;
}

std::vector<PetscInt> ContinuousBasis::rows_on(const std::vector<bool>& simplices) const {
  std::vector<double> marks(nodes().points.size(), 0.0);
  for (std::size_t simplex = 0; simplex < simplices.size(); ++simplex) {
    if (!simplices[simplex]) continue;
    for (const PetscInt node : local_nodes_of(mesh().parent_of(simplex))) marks[node] = 1;
  }
  marks = nodes().combined(marks, MPI_MAX);
  std::vector<PetscInt> rows;
  for (PetscInt node = 0; node < count_of(marks); ++node) {
    if (marks[node] > 0) rows.push_back(node);
  }
  return rows;
}

std::vector<double> ContinuousBasis::from_simplices(const std::vector<double>& values) const {
  return from_vertices(vertex_means(mesh(), values));
}

std::vector<double> ContinuousBasis::read(const FieldReader& reader,
                                          const NamedField& field) const {
  return from_vertices(reader.at_vertices(field));
}

MeshValues ContinuousBasis::on_mesh(std::vector<double> values) const {
  values.resize(mesh().owned_count());
  fill_gaps(mesh(), values);
  return {false, std::move(values)};
}

Matrices ContinuousBasis::assemble(const Operator& form,
                                   const std::vector<PetscInt>& constrained) const {
  std::vector<double> fixed(nodes().points.size(), 0.0);
  for (const PetscInt node : constrained) fixed[node] = 1;
  for (std::size_t facet = 0; facet < form.boundary.facets.size(); ++facet) {
    if (form.boundary.beta[facet] != dirichlet_beta) continue;
    for (const PetscInt node : local_nodes_of(form.boundary.facets[facet])) fixed[node] = 1;
  }
  return integrate(form, fixed);
}

Handle<Mat> ContinuousBasis::mass() const {
  return assemble({{}, {}}).mass;
}

CheckedDiscretisation ContinuousBasis::discretisation(
    const Operator& form, const std::vector<PetscInt>& constrained) const {
  Matrices matrices = assemble(form, constrained);
  CheckedDiscretisation result(matrices.stiffness, matrices.mass);
  result.dimension = mesh().dimension;
  result.fixed = std::move(matrices.fixed);
  result.keys = keys();
  result.points = points();
  result.mass_spectrum = mass_spectrum();
  result.stiffness_unit = 1 / form.scale;
  result.least_eigenvalue = least_eigenvalue(mesh(), form, result.mass);
  result.space_dimension = mesh().space_dimension;
  result.box = mesh().box();
  return result;
}

DiscreteEquation ContinuousBasis::discretise(const Equation& equation) const {
  if (equation.mesh == shared_mesh())
    return {discretisation(equation.form, equation.constrained), {equation.rows}};
  const std::unique_ptr<ContinuousBasis> whole = on(equation.mesh);
  std::vector<bool> own_simplices(equation.mesh->cells.size(), false);
  std::fill_n(own_simplices.begin(), mesh().cells.size(), true);
  const std::vector<PetscInt> places = whole->rows_on(own_simplices);
  const auto placed = [&](std::vector<PetscInt> rows) {
    for (PetscInt& row : rows) row = places[row];
    return rows;
  };
  return {whole->discretisation(equation.form, placed(equation.constrained)),
          {placed(equation.rows)}};
}

}  // namespace whittle
