#include "prior/residuals.hpp"

#include "space/sites.hpp"

namespace whittle {

std::shared_ptr<const ResidualField> residual_field_of(std::shared_ptr<const Prior::State> state) {
  if (!state->on_mesh) return nullptr;
  auto residuals = std::make_shared<ResidualField>();
  residuals->nu = state->on_mesh->matern.nu;
  residuals->sites_at = [state = std::move(state)](const std::vector<Point>& points,
                                                   const MaternCorrelation& correlation) {
    const MeshPrior& prior = *state->on_mesh;
    const std::vector<double>& scale = state->matrices.field().scale();
    LocalMatern field{correlation, prior.mesh(), prior.matern.coefficients, {}};
    for (std::size_t node = 0; node < scale.size(); ++node)
      field.variances.push_back(scale[node] != 0 ? prior.sigma[node] * prior.sigma[node] : 0);
    return sites_at(prior.domain(), field, points);
  };
  return residuals;
}

}  // namespace whittle
