#include "support/misfits.hpp"

#include <cmath>
#include <memory>

#include "petsc/objects.hpp"

namespace whittle::test {
namespace {

struct Terms {
  double sum = 0;
  Dense slopes;
  std::vector<double> curvatures;
};

Terms terms_at(const DenseModel& model, const Dense& field) {
  Terms terms{0, model.map * field, {}};
  for (PetscInt i = 0; i < model.map.rows(); ++i) {
    const auto [value, slope, curvature] = model.term(i, terms.slopes(i, 0));
    terms.sum += value;
    terms.slopes(i, 0) = slope;
    terms.curvatures.push_back(curvature);
  }
  return terms;
}

Dense pulled_back(const Dense& map, const Dense& weights) {
  return inner_products(PETSC_COMM_SELF, map, weights);
}

}  // namespace

Misfit DenseModel::misfit() const {
  const auto model = std::make_shared<DenseModel>(*this);
  const auto latest = std::make_shared<Terms>();
  return {[=](Vec field, Vec gradient) {
            *latest = terms_at(*model, gathered(field));
            set_from(pulled_back(model->map, latest->slopes), gradient);
            return latest->sum;
          },
          [=](Vec direction, Vec product) {
            Dense weights = model->map * gathered(direction);
            scale_rows(latest->curvatures, weights.all());
            set_from(pulled_back(model->map, weights), product);
          },
          [=](Vec field) { return terms_at(*model, gathered(field)).sum; }};
}

std::pair<Dense, Dense> DenseModel::laplace(const Gaussian& prior, Dense start) const {
  // In the coordinates z of mean + root z, which need no inverse of the covariance.
  const Dense root = function_of(dense_of(prior.covariance()),
                                 [](double value) { return std::sqrt(std::max(value, 0.0)); });
  const Dense mean = gathered(prior.mean());
  const Dense whitened = map * root;
  Dense inverse;
  for (int step = 0; step < 3; ++step) {
    const Terms terms = terms_at(*this, start);
    Dense weighted = whitened;
    scale_rows(terms.curvatures, weighted.all());
    inverse = power_of(identity(root.rows()) + transposed(whitened) * weighted, -1);
    start = mean + root * (inverse * (transposed(weighted) * (map * (start - mean)) -
                                      transposed(whitened) * terms.slopes));
  }
  return {start, root * inverse * root};
}

DenseModel linear_model(Dense map, const std::vector<double>& values, double noise) {
  return {std::move(map), [=](PetscInt i, double observed) {
            const double residual = (observed - values[i]) / noise;
            return std::array{residual * residual / 2, residual / noise, 1 / (noise * noise)};
          }};
}

DenseModel poisson_model(Dense map, const std::vector<double>& counts, double exposure) {
  return {std::move(map), [=](PetscInt i, double observed) {
            const double rate = exposure * std::exp(observed);
            return std::array{rate - counts[i] * observed, rate - counts[i], rate};
          }};
}

}  // namespace whittle::test
