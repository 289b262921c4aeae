#include "prior/problem.hpp"

#include "boundary/extension.hpp"
#include "mesh/averaging.hpp"
#include "mesh/labels.hpp"
#include "mesh/region.hpp"
#include "petsc/objects.hpp"
#include "prior/conditions.hpp"
#include "support/text.hpp"

namespace whittle {

Problem::Problem(DM dm, const PriorParameters& parameters, const std::string& option_prefix,
                 Timings& timings)
    : mesh(dm),
      matern(FieldReader(dm, mesh), mesh, choose_shown(dm, parameters.inner), parameters,
             option_prefix) {
  read_vertex_values(dm, parameters, option_prefix);
  if (!has_exterior() && general_boundary(parameters) == Boundary::extension) {
    warn_if_unresolved();
    const Phase phase(timings, "extension");
    add_exterior(parameters.extension_range);
    return;
  }
  boundary = read_conditions(dm, mesh, matern.coefficients, parameters, option_prefix);
  if (!has_exterior()) warn_if_unresolved();
}

const Box& Problem::choose_shown(DM dm, const std::string& inner) {
  shown_rows.resize(mesh.owned_count());
  std::iota(shown_rows.begin(), shown_rows.end(), 0);
  if (inner.empty()) return mesh.box();
  Region region = region_of(mesh, cells_labelled(dm, mesh, inner));
  if (region.mesh.total_vertices() == mesh.total_vertices()) {
    throw InputError("the inner region " + quote(inner) +
                     " is the whole mesh, and leaves no exterior");
  }
  shown_rows = std::move(region.rows);
  shown_.emplace(std::move(region.mesh));
  return shown_->box();
}

void Problem::read_vertex_values(DM dm, const PriorParameters& parameters,
                                 const std::string& option_prefix) {
  const FieldReader reader(dm, mesh);
  const std::vector<double> means =
      reader.at_vertices({parameters.mean.given() ? parameters.mean : 0, option_prefix + "mean"});
  const std::vector<double> sigmas = reader.at_vertices(
      {parameters.sigma.given() ? parameters.sigma : 1, option_prefix + "sigma", Sign::positive});
  std::vector<double> variances(matern.coefficients.vary() ? mesh.cells.size() : 0);
  for (std::size_t cell = 0; cell < variances.size(); ++cell)
    variances[cell] = matern.free_variance(cell);
  variances = matern.coefficients.vary() ? vertex_means(mesh, variances)
                                         : std::vector(mesh.owned_count(), matern.free_variance(0));

  const double pde_scale = std::pow(matern.alpha.value_or(1), -matern.exponent / 2);
  for (const PetscInt row : shown_rows) {
    const double deviation = std::sqrt(variances[row]);
    mean.push_back(means[row]);
    sigma.push_back(matern.alpha ? pde_scale * deviation : sigmas[row]);
    free_scale.push_back(sigma.back() / deviation);
  }
  const auto unusable = [](double value) { return !(value > 1e-140 && value < 1e140); };
  if (any_rank(mesh.comm(), std::any_of(sigma.begin(), sigma.end(), unusable))) {
    throw InputError("the standard deviation must lie between 1e-140 and 1e140; check the units");
  }
}

void Problem::warn_if_unresolved() const {
  // In stretched coordinates every range is range_factor(). Some coarse cells are usual.
  constexpr double tolerated_share = 0.25;
  const Coefficients& coefficients = matern.coefficients;
  const std::size_t stride = 1 + 7 * (mesh.cells.size() / 50'000);
  std::array<double, 2> coarse_and_all{};
  for (std::size_t cell = 0; cell < mesh.cells.size(); cell += stride) {
    const Simplex simplex = mesh.simplex(mesh.cells[cell]);
    const double size = Metric(coefficients, cell).stretched(simplex).size();
    const double measure = static_cast<double>(stride) * simplex.measure();
    coarse_and_all[0] += 2 * size > matern.range_factor() * (1 + 1e-9) ? measure : 0;
    coarse_and_all[1] += measure;
  }
  reduce_each(mesh.comm(), coarse_and_all, MPI_SUM);
  const double share = coarse_and_all[0] / coarse_and_all[1];
  if (share <= tolerated_share) return;
  warn(mesh.comm(), "the mesh does not resolve the range, which is below two cell sizes on " +
                        to_text(std::round(100 * share)) +
                        "% of it; refine the mesh or lengthen the range");
}

void Problem::add_exterior(std::optional<double> range) {
  const std::optional<double> kappa =
      range ? std::optional(matern.range_factor() / *range) : std::nullopt;
  Extension extension = extend(mesh, matern.coefficients, matern.nu, kappa);
  shown_.emplace(std::exchange(mesh, std::move(extension.mesh)));
  matern.coefficients = std::move(extension.coefficients);
  boundary = exterior_conditions(mesh, matern.coefficients, shown_->total_vertices());
}

Mesh field_mesh(DM dm, const PriorParameters& parameters) {
  Mesh mesh(dm);
  if (parameters.inner.empty()) return mesh;
  return std::move(region_of(mesh, cells_labelled(dm, mesh, parameters.inner)).mesh);
}

}  // namespace whittle
