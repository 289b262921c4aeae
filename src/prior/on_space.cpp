// Setting a prior up on a Space: beta, the matrices, the normalisation.
#include "prior/description.hpp"
#include "prior/state.hpp"
#include "prior/stored.hpp"
#include "whittle/boundary.hpp"
#include "whittle/options.hpp"

namespace whittle {
namespace {

/// With a complete boundary.
struct Definition {
  MeshPrior prior;
  std::optional<StoredPrior> stored;
};

Definition evaluate(const FunctionSpace& space, const PriorParameters& parameters,
                    const std::string& prefix, ThinParts thin_parts = ThinParts::allowed_for) {
  const Phase phase("mesh");
  Definition definition{{space, parameters, "-" + prefix, thin_parts}, std::nullopt};
  if (!parameters.load.empty()) {
    definition.stored = load_prior(parameters.load, definition.prior, parameters);
    definition.prior.boundary.beta = definition.stored->beta;
    definition.prior.has_former_default = definition.stored->has_former_default;
  }
  definition.prior.complete_boundary(parameters);
  return definition;
}

Definition define(const FunctionSpace& space, const PriorParameters& parameters,
                  const std::string& prefix) {
  try {
    return evaluate(space, parameters, prefix);
  } catch (const InputError& as_today) {
    // What Whittle 0.1 saved keeps its fields. It cut the cells of a PetscFE's Q1 space, and had
    // another exterior around thin parts.
    const bool was_cut = space.basis().element() == Element::q1;
    const bool was_extended =
        space.basis().element() == Element::p1 && parameters.boundary == Boundary::extension;
    if (parameters.load.empty() || !(was_cut || was_extended)) throw;
    try {
      return evaluate(space.with_element(Element::p1), parameters, prefix, ThinParts::ignored);
    } catch (const InputError&) {
      throw as_today;
    }
  }
}

std::unique_ptr<UnscaledField> unscaled_field(const MeshPrior& prior,
                                              const PriorParameters& parameters,
                                              const std::string& prefix) {
  const Phase phase("assembly");
  const Matern& matern = prior.matern;
  PencilSolverSettings settings = solver_settings(parameters, prefix, matern.exponent);
  settings.dimension = matern.dimension;
  if (parameters.fractional == FractionalMethod::sinc) {
    const Mesh& mesh = prior.domain().mesh();
    const Point extent = mesh.box().extent();
    const double side = *std::max_element(extent.begin(), extent.end());
    settings.fractional.sinc = {std::pow(mesh.total_vertices(), -1.0 / matern.dimension) /
                                    prior.domain().nodes_per_cell_size(),
                                std::pow(matern.least_kappa * side, 2)};
  }
  DiscreteEquation equation = prior.discretise(prefix);
  return std::make_unique<UnscaledField>(std::move(equation.discretisation),
                                         std::move(equation.readout), matern.exponent,
                                         std::move(settings));
}

}  // namespace

std::shared_ptr<Prior::State> set_up_on_space(const FunctionSpace& space,
                                              const PriorParameters& parameters,
                                              const std::string& prefix) {
  // A place that cannot be written is found before the work.
  if (!parameters.save.empty())
    on_first_rank(space.mesh().comm(), [&] { const OutputFile trial(parameters.save); });
  auto [prior, stored] = define(space, parameters, prefix);
  const auto field =
      std::make_shared<MaternField>(unscaled_field(prior, parameters, prefix), parameters, prefix);
  if (!prior.normalised) {
    field->scale_by(stored ? stored->scale : prior.free_scale);
  } else if (stored) {
    field->restore(prior.sigma, stored->scale,
                   {{}, stored->variance_method, stored->variance_error});
  } else {
    field->normalise_to(prior.sigma);
  }
  const FieldMatrices matrices(field, prior.layout());
  std::vector<double> mean = prior.mean;
  return std::make_shared<Prior::State>(
      Prior::State{parameters, std::move(prior), matrices, std::move(mean)});
}

RobinCoefficient robin_coefficient(const Space& space, const PriorParameters& parameters,
                                   const std::string& prefix) {
  const PriorParameters wanted = with_options(space.comm(), parameters, prefix);
  wanted.require_consistent(prefix);
  const MeshPrior prior = define(*FunctionSpace::of(space), wanted, prefix + "prior_").prior;
  RobinCoefficient result{{}, describe(prior, wanted)};
  for (std::size_t i = 0; i < prior.boundary.facets.size(); ++i) {
    RobinCoefficient::Facet& facet = result.facets.emplace_back();
    facet.beta = prior.boundary.beta[i];
    for (int corner = 0; corner < space.dimension(); ++corner) {
      const PetscInt vertex = prior.boundary.facets[i].corners[corner];
      facet.corners[corner] = prior.mesh().points[vertex];
      facet.vertices[corner] = prior.mesh().names[vertex].order;
    }
  }
  result.facts.push_back({"solves", std::int64_t{0}});
  return result;
}

}  // namespace whittle
