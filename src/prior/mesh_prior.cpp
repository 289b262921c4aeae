#include "prior/mesh_prior.hpp"

#include "petsc/objects.hpp"
#include "prior/conditions.hpp"
#include "support/text.hpp"
#include "whittle/timing.hpp"

namespace whittle {

MeshPrior::MeshPrior(const FunctionSpace& space, const PriorParameters& parameters,
                     const std::string& option_prefix, ThinParts thin_parts)
    : basis_(space.shared_basis()),
      constrained_(space.constrained()),
      domain_(domain_of(space, parameters)),
      mesh_(basis_->shared_mesh()),
      matern(space.reader(), mesh(), domain().mesh().box(), parameters, option_prefix),
      normalised(parameters.normalize.value_or(!any_rank(mesh().comm(), !constrained_.empty()) &&
                                               !has_dirichlet(parameters))) {
  read_nodal_values(space, parameters, option_prefix);
  if (!has_exterior() && general_boundary(parameters) == Boundary::extension) {
    warn_if_unresolved();
    const Phase phase("extension");
    add_exterior(space, parameters.extension_range, thin_parts);
  } else {
    boundary = read_conditions(space.reader(), space.labelled(), mesh(), matern.coefficients,
                               parameters, option_prefix);
    if (!has_exterior()) warn_if_unresolved();
  }
  given_beta = boundary.beta;
}

MeshPrior::Domain MeshPrior::domain_of(const FunctionSpace& space,
                                       const PriorParameters& parameters) {
  if (parameters.uses_labels()) space.require_labels();
  std::vector<PetscInt> entries =
      global_indices(space.mesh().comm(), space.layout()->local_entries());
  if (parameters.inner.empty()) {
    std::vector<PetscInt> rows(space.basis().size());
    std::iota(rows.begin(), rows.end(), 0);
    return {space.shared_basis(), space.layout(), std::move(rows), std::move(entries)};
  }
  FunctionSpace::Region region = space.region(parameters.inner);
  if (region.space.mesh().total_vertices() == space.mesh().total_vertices()) {
    throw InputError("the inner region " + quote(parameters.inner) +
                     " is the whole mesh, and leaves no exterior");
  }
  std::vector<PetscInt> kept = space.layout()->entries_at(region.rows);
  for (PetscInt& entry : kept) entry = entries[entry];
  return {region.space.shared_basis(), region.space.layout(), std::move(region.rows),
          std::move(kept)};
}

void MeshPrior::read_nodal_values(const FunctionSpace& space, const PriorParameters& parameters,
                                  const std::string& option_prefix) {
  const std::vector<double> means =
      space.at_nodes({parameters.mean.given() ? parameters.mean : 0, option_prefix + "mean"});
  const std::vector<double> sigmas = space.at_nodes(
      {parameters.sigma.given() ? parameters.sigma : 1, option_prefix + "sigma", Sign::positive});
  const PerCell<double> on_cells = matern.free_variances(mesh());
  const std::vector<double> variances = on_cells.varies()
                                            ? basis_->from_simplices(on_cells.stored())
                                            : std::vector(basis_->size(), on_cells[0]);

  const double pde_scale = std::pow(matern.alpha.value_or(1), -matern.exponent / 2);
  for (const PetscInt row : domain_.rows) {
    const double deviation = std::sqrt(variances[row]);
    mean.push_back(means[row]);
    sigma.push_back(matern.alpha ? pde_scale * deviation : sigmas[row]);
    free_scale.push_back(sigma.back() / deviation);
  }
  const auto unusable = [](double value) { return !(value > 1e-140 && value < 1e140); };
  if (any_rank(mesh().comm(), std::any_of(sigma.begin(), sigma.end(), unusable))) {
    throw InputError("the standard deviation must lie between 1e-140 and 1e140; check the units");
  }
}

void MeshPrior::warn_if_unresolved() const {
  // In stretched coordinates every range is range_factor(). Some coarse cells are usual.
  constexpr double tolerated_share = 0.25;
  const Coefficients& coefficients = matern.coefficients;
  const std::size_t stride = 1 + 7 * (mesh().cells.size() / 50'000);
  std::array<double, 2> coarse_and_all{};
  for (std::size_t cell = 0; cell < mesh().cells.size(); cell += stride) {
    const Simplex simplex = mesh().simplex(mesh().cells[cell]);
    const double size =
        Metric(coefficients, cell).stretched(simplex).size() / basis_->nodes_per_cell_size();
    const double measure = static_cast<double>(stride) * simplex.measure();
    coarse_and_all[0] += 2 * size > matern.range_factor() * (1 + 1e-9) ? measure : 0;
    coarse_and_all[1] += measure;
  }
  reduce_each(mesh().comm(), coarse_and_all, MPI_SUM);
  const double share = coarse_and_all[0] / coarse_and_all[1];
  if (share <= tolerated_share) return;
  warn(mesh().comm(), "the mesh does not resolve the range, which is below two cell sizes on " +
                          to_text(std::round(100 * share)) +
                          "% of it; refine the mesh or lengthen the range");
}

void MeshPrior::add_exterior(const FunctionSpace& space, std::optional<double> range,
                             ThinParts thin_parts) {
  const std::optional<double> kappa =
      range ? std::optional(matern.range_factor() / *range) : std::nullopt;
  Extension extension =
      extend(mesh(), matern.coefficients, matern.nu, kappa, thin_parts, space.latest_exterior());
  mesh_ = std::make_shared<Mesh>(std::move(extension.mesh));
  matern.coefficients = std::move(extension.coefficients);
  boundary = exterior_conditions(mesh(), matern.coefficients, domain().mesh().total_vertices());
}

std::vector<bool> MeshPrior::constraints() const {
  std::vector<bool> result;
  for (const PetscInt row : domain_.rows)
    result.push_back(std::binary_search(constrained_.begin(), constrained_.end(), row));
  return result;
}

std::vector<double> MeshPrior::at_nodes(
    const std::function<double(std::size_t simplex)>& value) const {
  std::vector<double> values(basis_->mesh().cells.size());
  for (std::size_t simplex = 0; simplex < values.size(); ++simplex)
    values[simplex] = value(simplex);
  values = basis_->from_simplices(values);
  std::vector<double> result;
  for (const PetscInt row : domain_.rows) result.push_back(values[row]);
  return result;
}

void MeshPrior::complete_boundary(const PriorParameters& parameters) {
  const Phase phase("beta");
  constexpr double tolerated_share = 0.1;
  const double thin_share = complete_conditions(mesh(), matern, parameters.beta_method, boundary);
  if (normalised || thin_share <= tolerated_share) return;
  warn(mesh().comm(),
       "the domain is thin and the prior is not normalised, so its variance can be many times "
       "sigma squared; normalise it, or choose another boundary treatment");
}

DiscreteEquation MeshPrior::discretise(const std::string& prefix) const {
  const Operator form{matern.coefficients, boundary, 1 / (matern.least_kappa * matern.least_kappa),
                      prefix};
  DiscreteEquation equation = basis_->discretise(
      {mesh_, form, matern.nu, matern.free_variances(mesh()), domain_.rows, constrained_});
  equation.readout.keys = domain().keys();
  const std::vector<bool>& fixed = equation.discretisation.fixed;
  if (has_exterior() || equation.readout.interpolates() ||
      any_rank(mesh().comm(), std::find(fixed.begin(), fixed.end(), true) != fixed.end())) {
    equation.readout.mass = [basis = domain_.basis] { return basis->mass(); };
  }
  return equation;
}

}  // namespace whittle
