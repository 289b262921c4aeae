// Priors and their parameters.
#include "python/fields.hpp"
#include "whittle/options.hpp"
#include "whittle/prior.hpp"

namespace whittle {
namespace {

/// Collective. The domain is a Space or a Discretisation.
template <class Domain>
Prior make_prior(const Domain& domain, MPI_Comm comm, const PriorParameters& parameters,
                 const Fields& fields) {
  FieldStore store(comm);
  return Prior(domain, store.filled(parameters, fields));
}

Prior on_space(const Space& space, const PriorParameters& parameters, const Fields& fields) {
  return make_prior(space, space.comm(), parameters, fields);
}

Prior from_matrices(const Handle<Mat>& stiffness, const Handle<Mat>& mass, int dimension,
                    const ArrayOf<bool>& fixed, const ArrayOf<std::int64_t>& keys,
                    const std::optional<Array>& points, const PriorParameters& parameters,
                    const Fields& fields) {
  Discretisation discretisation(stiffness, mass);
  discretisation.dimension = dimension;
  discretisation.fixed = entries_of(fixed);
  discretisation.keys = entries_of(keys);
  if (points) collectively(comm_of(stiffness), [&] { discretisation.points = points_in(*points); });
  return make_prior(discretisation, comm_of(stiffness), parameters, fields);
}

py::tuple sparse_precision(const Prior& prior) {
  const SparsePrecision sparse = prior.sparse_precision();
  return py::make_tuple(to_petsc4py("Mat", sparse.matrix.get()), sparse.least_ratio,
                        sparse.greatest_ratio);
}

py::dict facts(const Prior& prior) {
  py::dict all;
  for (const Fact& fact : prior.facts()) all[fact.name.c_str()] = py::cast(fact.value);
  return all;
}

/// With the members of _check.py's classes.
py::dict check_of(const Prior& prior) {
  using namespace py::literals;
  const auto array = [](const auto& values) { return Array(count_of(values), values.data()); };
  const PriorCheck found = prior.check();
  py::list sources;
  for (const PriorCheck::Source& source : found.sources) {
    sources.append(py::dict("point"_a = array(source.point), "reason"_a = source.reason,
                            "correlation_error"_a = source.correlation_error,
                            "worst_target"_a = array(source.worst_target),
                            "range_ratio"_a = source.range_ratio,
                            "distances"_a = array(source.curve.distances),
                            "correlations"_a = array(source.curve.correlations)));
  }
  return py::dict("sources"_a = sources, "variance_error"_a = found.variance_error,
                  "worst_variance_at"_a = array(found.worst_variance_at),
                  "raw_variance"_a = found.raw_variance,
                  "correlation_error"_a = found.correlation_error,
                  "worst_source"_a = found.worst_source, "range_achieved"_a = found.range_achieved,
                  "cells_to_a_range"_a = array(found.cells_to_a_range),
                  "fewest_cells_to_a_range"_a = array(found.fewest_cells_to_a_range),
                  "advice"_a = found.advice);
}

}  // namespace

void bind_priors(py::module_& module) {
  py::class_<PriorParameters>(module, "Parameters")
      .def(py::init(
          [](const std::map<std::string, std::string>& text) { return with_text({}, text); }))
      .def("uses_labels", &PriorParameters::uses_labels)
      .def_readonly("inner", &PriorParameters::inner)
      .def_readwrite("nu", &PriorParameters::nu)
      .def_readwrite("alpha", &PriorParameters::alpha)
      .def_readwrite("gamma", &PriorParameters::gamma)
      .def_readwrite("exponent", &PriorParameters::exponent)
      .def_readwrite("extension_range", &PriorParameters::extension_range)
      .def_readwrite("memory", &PriorParameters::memory)
      .def_readwrite("variance_tolerance", &PriorParameters::variance_tolerance)
      .def_readwrite("fractional_tolerance", &PriorParameters::fractional_tolerance)
      .def_readwrite("variance_solves", &PriorParameters::variance_solves)
      .def_readwrite("expected_samples", &PriorParameters::expected_samples)
      .def_readwrite("normalize", &PriorParameters::normalize)
      .def_readwrite("view", &PriorParameters::view);

  py::class_<Prior, Gaussian>(module, "Prior")
      .def_static("on_space", &on_space)
      .def_static("from_matrices", &from_matrices)
      .def("sparse_precision", &sparse_precision)
      .def("ksp", [](const Prior& prior) { return to_petsc4py("KSP", prior.ksp()); })
      .def("check", &check_of)
      .def("save", &Prior::save)
      .def("facts", &facts);
}

}  // namespace whittle
