// The MAP point, the Laplace approximation, chains and the check of derivatives. Python's
// exceptions pass through the library as C++ ones.
#include "python/bindings.hpp"
#include "whittle/chain.hpp"
#include "whittle/derivative_check.hpp"

namespace whittle {
namespace {

Misfit misfit_from(const py::object& value_and_gradient, const py::object& hessian_product,
                   const py::object& value) {
  Misfit misfit;
  if (!value_and_gradient.is_none()) {
    misfit.value_and_gradient = [=](Vec field, Vec gradient) {
      return value_and_gradient(share(field), share(gradient)).cast<double>();
    };
  }
  if (!hessian_product.is_none()) {
    misfit.hessian_product = [=](Vec direction, Vec product) {
      hessian_product(share(direction), share(product));
    };
  }
  if (!value.is_none())
    misfit.value = [=](Vec field) { return value(share(field)).cast<double>(); };
  return misfit;
}

MapOptions map_options(const Handle<Vec>* start, double tolerance, PetscInt most_steps) {
  return {or_null(start), tolerance, most_steps};
}

ChainOptions chain_options(std::uint64_t seed, std::int64_t burn_in,
                           std::optional<double> step_size, double target_acceptance,
                           const py::object& quantities, const Handle<Vec>* start,
                           std::uint64_t position) {
  ChainOptions options{seed, burn_in, step_size, target_acceptance, {}, or_null(start), position};
  if (!quantities.is_none())
    options.quantities = [=](Vec field) {
      return entries_of(quantities(share(field)).cast<Array>());
    };
  return options;
}

py::tuple summary_of(const MapEstimate& estimate) {
  return py::make_tuple(share(estimate.field.get()), estimate.misfit, estimate.newton_steps,
                        estimate.evaluations, estimate.hessian_products);
}

py::tuple summary_of(const Trace& trace) {
  return py::make_tuple(Array(count_of(trace.values), trace.values.data()), trace.mean(),
                        trace.variance(), trace.effective_sample_size(), trace.standard_error());
}

py::tuple checked(const Gaussian& prior, const Misfit& misfit, const Handle<Vec>* field,
                  std::uint64_t seed) {
  const auto name = [](DerivativeCheck::Verdict verdict) {
    return std::array{"right", "wrong", "approximate", "unknown"}.at(static_cast<int>(verdict));
  };
  const DerivativeCheck found = check_derivatives(prior, misfit, or_null(field), seed);
  return py::make_tuple(name(found.gradient), name(found.hessian), found.gradient_error,
                        found.hessian_error, found.text);
}

}  // namespace

void bind_nonlinear(py::module_& module) {
  py::class_<Misfit>(module, "Misfit").def(py::init(&misfit_from));
  py::class_<MapOptions>(module, "MapOptions").def(py::init(&map_options), py::keep_alive<1, 2>());
  py::class_<ChainOptions>(module, "ChainOptions")
      .def(py::init(&chain_options), py::keep_alive<1, 7>());

  module.def("check_derivatives", &checked);
  module.def("map_estimate",
             [](const Gaussian& prior, const Misfit& misfit, const MapOptions& options) {
               return summary_of(map_estimate(prior, misfit, options));
             });

  py::class_<Laplace, Gaussian>(module, "Laplace")
      .def(py::init([](const Gaussian& prior, const Misfit& misfit, double tolerance,
                       PetscInt most_rank, const MapOptions& map) {
        return Laplace(prior, misfit, {tolerance, most_rank, map});
      }))
      .def("eigenvalues", &Laplace::eigenvalues)
      .def("eigenvectors",
           [](const Laplace& laplace) { return to_array(ReadAccess(laplace.eigenvectors())); })
      .def("cut_short", &Laplace::cut_short)
      .def("information_gain", &Laplace::information_gain)
      .def("hessian_products", &Laplace::hessian_products)
      .def("map_estimate",
           [](const Laplace& laplace) { return summary_of(laplace.map_estimate()); });

  py::class_<Chain>(module, "Chain")
      .def_static("pcn", &Chain::pcn)
      .def_static("generalised_pcn", &Chain::generalised_pcn)
      .def("run", &Chain::run)
      .def("steps", &Chain::steps)
      .def("failures", &Chain::failures)
      .def("acceptance_rate", &Chain::acceptance_rate)
      .def("step_size", &Chain::step_size)
      .def("position", &Chain::position)
      .def("mean", &Chain::mean)
      .def("variance", &Chain::variance)
      .def("field", &Chain::field)
      .def("misfits", [](const Chain& chain) { return summary_of(chain.misfits()); })
      .def("quantities", [](const Chain& chain) {
        py::list summaries;
        for (const Trace& trace : chain.quantities()) summaries.append(summary_of(trace));
        return summaries;
      });
}

}  // namespace whittle
