// Conditioning, prediction, cross-validation and fitting.
#include "python/fields.hpp"
#include "whittle/fit.hpp"
#include "whittle/validation.hpp"

namespace whittle {
namespace {

using namespace py::literals;

/// Each has a name, its values, and a field or None.
using GivenCovariates = std::vector<std::tuple<std::string, Array, const Handle<Vec>*>>;

std::vector<Covariate> covariates_in(const GivenCovariates& given) {
  std::vector<Covariate> covariates;
  for (const auto& [name, values, field] : given)
    covariates.push_back({name, entries_of(values), or_null(field)});
  return covariates;
}

/// The caller keeps the map and the fields alive.
Observations observations_from(const Handle<Mat>& map, const Array& values, const Array& noise,
                               bool within_cell, const GivenCovariates& covariates, bool lognormal,
                               Route route) {
  return {map,         entries_of(values),        entries_of(noise),
          within_cell, covariates_in(covariates), lognormal,
          route};
}

MeanModel mean_model(bool estimate_mean) {
  return estimate_mean ? MeanModel::plus_constant : MeanModel::known;
}

Array array_of(const std::vector<double>& values) {
  return Array(count_of(values), values.data());
}

py::dict by_name(const std::vector<Coefficient>& coefficients) {
  py::dict all;
  for (const auto& [name, value, error] : coefficients)
    all[name.c_str()] = py::make_tuple(value, error);
  return all;
}

py::tuple condition(const Gaussian& gaussian, const Observations& observations,
                    bool estimate_mean) {
  const Posterior posterior(gaussian, observations, mean_model(estimate_mean));
  return py::make_tuple(Gaussian(posterior), posterior.log_likelihood(),
                        by_name(posterior.coefficients()), posterior.route());
}

py::tuple predict(const Gaussian& gaussian, const Handle<Mat>& map,
                  const GivenCovariates& covariates, bool lognormal, std::uint64_t seed,
                  PetscInt count) {
  const Prediction prediction(gaussian, map, covariates_in(covariates));
  Moments moments{prediction.mean(), prediction.variance()};
  if (lognormal) moments = lognormal_moments(moments);
  return py::make_tuple(
      array_of(moments.mean), array_of(moments.variance),
      array_of(count > 0 ? prediction.samples(seed, 0, count) : std::vector<double>()));
}

py::tuple validate(const Gaussian& gaussian, const Observations& observations, int folds,
                   bool estimate_mean) {
  const Validation found = cross_validate(gaussian, observations, folds, mean_model(estimate_mean));
  return py::make_tuple(found.rmse, found.crps, found.coverage,
                        ArrayOf<int>(count_of(found.folds), found.folds.data()),
                        array_of(found.predicted.mean), array_of(found.predicted.variance));
}

py::dict fit_on(const Space& space, const Observations& observations, bool nu, bool anisotropy,
                const PriorParameters& parameters, const Fields& fields) {
  FieldStore store(space.comm());
  const Fit best = fit(space, observations, store.filled(parameters, fields), "", {nu, anisotropy});
  const StandardErrors& errors = best.standard_errors;
  return py::dict(
      "sigma"_a = best.sigma, "range"_a = best.range, "nu"_a = best.nu, "noise"_a = best.noise,
      "log_likelihood"_a = best.log_likelihood, "ranges"_a = best.ranges, "angles"_a = best.angles,
      "theta"_a = best.theta, "coefficients"_a = by_name(best.coefficients), "route"_a = best.route,
      "standard_errors"_a = py::dict("sigma"_a = errors.sigma, "range"_a = errors.range,
                                     "nu"_a = errors.nu, "noise"_a = errors.noise,
                                     "ranges"_a = errors.ranges, "angles"_a = errors.angles));
}

}  // namespace

void bind_kriging(py::module_& module) {
  py::enum_<Route>(module, "Route")
      .value("automatic", Route::automatic)
      .value("covariance", Route::covariance)
      .value("precision", Route::precision);
  py::class_<Observations>(module, "Observations")
      .def(py::init(&observations_from), py::keep_alive<1, 2>(), py::keep_alive<1, 6>());
  module.def("condition", &condition);
  module.def("predict", &predict);
  module.def("cross_validate", &validate);
  module.def("fit", &fit_on);
}

}  // namespace whittle
