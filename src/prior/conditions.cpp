#include "prior/conditions.hpp"

#include "algebra/partial_fractions.hpp"
#include "boundary/thin_limit.hpp"
#include "boundary/volume_beta.hpp"
#include "mesh/labels.hpp"

namespace whittle {
namespace {

// In units of kappa. The first is from Roininen, Huttunen and Lasanen (2014); the second was found
// by trial to disturb the inner region least.
constexpr double constant_beta = 1 / 1.42;
constexpr double exterior_beta = 0.6;

double beta_for(Boundary boundary, double unit, double given) {
  switch (boundary) {
    case Boundary::robin:
      return std::isnan(given) ? constant_beta * unit : given;
    case Boundary::neumann:
      return 0;
    case Boundary::dirichlet:
      return dirichlet_beta;
    case Boundary::extension:
      return exterior_beta * unit;
    case Boundary::optimal:
    case Boundary::limited:
      break;
  }
  return NAN;
}

double unit_beta(const Coefficients& coefficients, const BoundaryFacet& facet) {
  return Metric(coefficients, facet.cell).unit_beta(facet.normal);
}

std::vector<double> optimal_beta(const Mesh& mesh, const Matern& matern, BetaMethod method,
                                 const std::vector<BoundaryFacet>& facets) {
  if (method == BetaMethod::boundary_integral) {
    return beta_by_boundary_integrals(mesh, facets, matern.coefficients, matern.nu);
  }
  if (method == BetaMethod::cell_centres) {
    return beta_by_cell_centres(mesh, facets, matern.coefficients, matern.nu);
  }
  const SplitPower exponent(matern.exponent);
  if (exponent.fraction > 0) {
    throw InputError("beta by radial elements needs a whole exponent; use its default method");
  }
  return beta_by_radial_elements(mesh, facets, matern.coefficients, exponent.whole);
}

bool any_limited(const Mesh& mesh, const RobinBoundary& boundary) {
  const std::vector<bool>& limited = boundary.limited;
  return any_rank(mesh.comm(), std::find(limited.begin(), limited.end(), true) != limited.end());
}

}  // namespace

Boundary general_boundary(const PriorParameters& parameters) {
  if (parameters.boundary) return *parameters.boundary;
  const auto* by_label = std::get_if<Field::ByLabel>(&parameters.beta.source());
  const auto& labelled = parameters.boundary_by_label;
  const bool beta_is_claimed = std::any_of(labelled.begin(), labelled.end(), [](const auto& entry) {
    return entry.second == Boundary::robin;
  });
  if (parameters.beta.given() && !beta_is_claimed && (by_label == nullptr || by_label->elsewhere)) {
    return Boundary::robin;
  }
  return parameters.inner.empty() ? Boundary::limited : Boundary::extension;
}

RobinBoundary read_conditions(const FieldReader& reader, DM dm, const Mesh& mesh,
                              const Coefficients& coefficients, const PriorParameters& parameters,
                              const std::string& option_prefix) {
  RobinBoundary boundary{boundary_facets(mesh), {}};
  const std::size_t count = boundary.facets.size();
  std::vector<double> given(count, NAN);
  if (parameters.beta.given()) {
    given = reader.at_facets({parameters.beta, option_prefix + "beta", Sign::not_negative},
                             boundary.facets);
  }
  std::vector<Boundary> kinds(count, general_boundary(parameters));
  if (!parameters.boundary && std::holds_alternative<Field::ByLabel>(parameters.beta.source())) {
    for (std::size_t i = 0; i < count; ++i)
      kinds[i] = std::isnan(given[i]) ? kinds[i] : Boundary::robin;
  }
  for (const auto& [label, kind] : parameters.boundary_by_label) {
    const std::vector<bool> labelled = facets_labelled(dm, mesh, boundary.facets, label);
    for (std::size_t i = 0; i < count; ++i) kinds[i] = labelled[i] ? kind : kinds[i];
  }
  for (std::size_t i = 0; i < count; ++i) {
    boundary.beta.push_back(
        beta_for(kinds[i], unit_beta(coefficients, boundary.facets[i]), given[i]));
    boundary.limited.push_back(kinds[i] == Boundary::limited);
  }
  return boundary;
}

RobinBoundary exterior_conditions(const Mesh& mesh, const Coefficients& coefficients,
                                  std::int64_t first_new_order) {
  RobinBoundary boundary{boundary_facets(mesh), {}};
  for (const BoundaryFacet& facet : boundary.facets) {
    // What is left of the user's boundary is a crack, and stays free.
    const bool outermost =
        std::all_of(facet.corners.begin(), facet.corners.begin() + mesh.dimension,
                    [&](PetscInt vertex) { return mesh.names[vertex].order >= first_new_order; });
    boundary.beta.push_back(outermost ? exterior_beta * unit_beta(coefficients, facet) : 0);
  }
  return boundary;
}

double complete_conditions(const Mesh& mesh, const Matern& matern, BetaMethod method,
                           RobinBoundary& boundary) {
  std::vector<double>& beta = boundary.beta;
  const auto is_open = [](double value) { return std::isnan(value); };
  if (!any_rank(mesh.comm(), std::any_of(beta.begin(), beta.end(), is_open))) return 0;
  const std::vector<double> optimal = optimal_beta(mesh, matern, method, boundary.facets);
  const std::vector<double> limited =
      any_limited(mesh, boundary)
          ? limited_where_thin(mesh, boundary.facets, matern.coefficients, matern.nu, optimal)
          : optimal;
  std::array<double, 2> thin_and_all{};
  for (std::size_t i = 0; i < beta.size(); ++i) {
    const double measure = mesh.simplex(boundary.facets[i].corners).measure();
    thin_and_all[1] += measure;
    if (!is_open(beta[i])) continue;
    beta[i] = boundary.limited[i] ? limited[i] : optimal[i];
    if (beta[i] < optimal[i] / 2) thin_and_all[0] += measure;
  }
  reduce_each(mesh.comm(), thin_and_all, MPI_SUM);
  return thin_and_all[0] / thin_and_all[1];
}

}  // namespace whittle
