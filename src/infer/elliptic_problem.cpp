#include "whittle/elliptic_problem.hpp"

#include "infer/gain.hpp"
#include "matern/noise.hpp"
#include "matern/unscaled_field.hpp"
#include "mesh/plex_reading.hpp"
#include "petsc/objects.hpp"
#include "solve/pencil_solver.hpp"
#include "space/elements/linear.hpp"
#include "space/field_reader.hpp"

namespace whittle {

struct EllipticProblem::Equation {
  Handle<Mat> stiffness;  ///< Without the boundary condition.
  Handle<Mat> mass;
  Restriction inside;
  std::vector<double> boundary_values;  ///< Zero inside.
  std::vector<std::int64_t> keys;
  std::optional<PencilSolver> solver;

  /// With the stiffness inside, and zero on the boundary.
  void solve(ConstColumns loads, Columns fields) {
    Powers& powers = solver->solving();
    powers.scatter().transform(
        loads, inside, [&](Block& block, PetscInt) { powers.apply_inverse(1, block); }, inside,
        fields);
  }

  void keep_inside(Columns fields) const {
    for (PetscInt column = 0; column < fields.count; ++column) {
      for (PetscInt row = 0; row < fields.rows; ++row) fields[column][row] *= inside.factors[row];
    }
  }
};

EllipticProblem::EllipticProblem(DM dm, const Field& diffusion, const Field& boundary_values,
                                 const std::string& prefix)
    : equation_(std::make_shared<Equation>()) {
  if (!diffusion.given() || !boundary_values.given())
    throw InputError("the diffusion and the boundary values must be given");
  const LinearBasis basis(std::make_shared<Mesh>(dm));
  const Mesh& mesh = basis.mesh();
  if (!has_vertex_layout(dm))
    throw InputError(
        "the equation needs a DM with one unconstrained unknown on each vertex and no others");
  const FieldReader reader(dm, mesh);
  const PerCell<double> factors = reader.at_cells({diffusion, "the diffusion", Sign::positive});
  std::vector<Tensor> tensors;
  for (const double a : factors.stored()) tensors.push_back({{{a, 0, 0}, {0, a, 0}, {0, 0, a}}});
  const Coefficients coefficients{PerCell<double>(0.0), factors.varies()
                                                            ? PerCell<Tensor>(tensors)
                                                            : PerCell<Tensor>(tensors[0])};
  RobinBoundary boundary{boundary_facets(mesh), {}};
  boundary.beta.assign(boundary.facets.size(), dirichlet_beta);
  if (!any_rank(mesh.comm(), !boundary.facets.empty()))
    throw InputError("the equation needs a mesh with a boundary");

  Equation& own = *equation_;
  Matrices free = basis.assemble({coefficients, {}});
  CheckedDiscretisation constrained = basis.discretisation({coefficients, boundary}, {});
  own.stiffness = std::move(free.stiffness);
  own.mass = std::move(free.mass);
  own.boundary_values = reader.at_vertices({boundary_values, "the boundary values"});
  for (PetscInt row = 0; row < mesh.owned_count(); ++row) {
    own.inside.rows.push_back(row);
    own.inside.factors.push_back(constrained.fixed[row] ? 0 : 1);
    own.boundary_values[row] *= 1 - own.inside.factors[row];
  }
  own.keys = constrained.keys;
  PencilSolverSettings settings;
  settings.prefix = prefix + "pde_";
  settings.dimension = mesh.dimension;
  settings.expected_products = 1000;
  own.solver.emplace(pencil_of(constrained), settings);
}

Gaussian EllipticProblem::solution(const Gaussian& forcing) const {
  const std::shared_ptr<Equation> own = equation_;
  require_rows(own->mass, local_rows_of(forcing.covariance()), "the forcing");
  std::vector<double> lift(own->keys.size());
  own->solve(applied(own->stiffness, as_column(own->boundary_values)), as_column(lift));
  scale(-1, as_column(lift));
  add(1, as_column(own->boundary_values), as_column(lift));

  const LinearMap map = [own](ConstColumns input, Columns output) {
    own->solve(applied(own->mass, input), output);
  };
  const LinearMap transpose = [own](ConstColumns input, Columns output) {
    own->solve(input, output);
    copy(applied(own->mass, output), output);
  };
  LinearGaussian image = affine_image(forcing, map, transpose, lift, own->mass);
  image.preconditioner = [own, forcing, weights = diagonal_of(own->mass)](ConstColumns input,
                                                                          Columns output) {
    const auto weigh = [&](DenseMatrix fields) {
      for (std::size_t i = 0; i < fields.size(); ++i)
        fields.data()[i] /= weights[i % weights.size()];
      own->keep_inside(fields.all());
      return fields;
    };
    copy(input, output);
    own->keep_inside(output);
    copy(applied(own->stiffness,
                 weigh(applied(forcing.precision(), weigh(applied(own->stiffness, output))))),
         output);
    own->keep_inside(output);
  };
  return image.make();
}

Gaussian EllipticProblem::informed(const Gaussian& prior, const Gaussian& forcing,
                                   Mat tests) const {
  const Equation& own = *equation_;
  const PetscInt rows = count_of(own.keys);
  MPI_Comm comm = comm_of(own.mass);
  require_rows(own.mass, local_rows_of(prior.covariance()), "the prior");
  require_rows(own.mass, local_rows_of(forcing.covariance()), "the forcing");
  const Handle<Vec> mask = make_input_vector(own.mass);
  set_values(mask, own.inside.factors);
  Handle<Mat> tested;  // The transpose of the tests.
  if (tests != nullptr) {
    require_rows(own.mass, local_rows_of(tests), "the tests");
    check(MatTranspose(tests, MAT_INITIAL_MATRIX, tested.put()));
  } else {
    MatrixEntries identity;
    for (PetscInt index = sum_before(comm, rows), row = 0; row < rows; ++row, ++index)
      identity.add(index, index, 1);
    tested = make_sparse(comm, rows_of(own.mass), rows, std::move(identity));
  }
  check(MatDiagonalScale(tested, nullptr, mask));

  const auto loads = std::make_shared<Handle<Mat>>(product_of(tested, own.mass));
  const ObservationModel model(prior, product_of(tested, own.stiffness), false);
  const auto gain =
      std::make_shared<Gain>(prior, model.map(), make_kriging(Route::covariance, prior, model));
  gain->kriging().factorise(std::vector(rows_of(tested), 0.0));
  const std::vector<double> zero(rows, 0.0);
  const LinearGaussian uninformed = affine_image(
      prior,
      [gain](ConstColumns input, Columns output) {
        copy(input, output);
        gain->correct(DenseMatrix(rows_of(gain->map()), input.count), output);
      },
      [gain](ConstColumns input, Columns output) {
        copy(input, output);
        add(-1, back_projected(gain->map(), gain->apply_transpose(input)), output);
      },
      zero, own.mass);
  const LinearGaussian forced = affine_image(
      forcing,
      [=](ConstColumns input, Columns output) {
        copy(gain->apply(observed(*loads, input)), output);
      },
      [=](ConstColumns input, Columns output) {
        copy(back_projected(*loads, gain->apply_transpose(input)), output);
      },
      zero, own.mass);
  LinearGaussian sum = independent_sum(uninformed, forced);
  sum.preconditioner = [prior](ConstColumns input, Columns output) {
    copy(applied(prior.precision(), input), output);
  };
  return sum.make();
}

Gaussian EllipticProblem::finite_element_prior(double variance) const {
  require_sign(variance, Sign::positive, "the variance");
  const std::shared_ptr<Equation> own = equation_;
  const LinearMap root = [own, variance](ConstColumns input, Columns output) {
    copy(input, output);
    scale(std::sqrt(variance), output);
    own->keep_inside(output);
  };
  const Sampler draw = [own, root](std::uint64_t seed, std::uint64_t first, Columns fields) {
    DenseMatrix noise(fields.rows, fields.count);
    fill_with_noise(seed, first, own->keys, noise.all());
    root(noise, fields);
    add_to_each(1, as_column(own->boundary_values), fields);
  };
  return LinearGaussian{DenseMatrix(as_column(own->boundary_values)),
                        own->mass,
                        count_of(own->keys),
                        root,
                        root,
                        draw,
                        0,
                        root}
      .make();
}

}  // namespace whittle
