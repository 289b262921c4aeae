// Inversion, the statistical finite element method, and distances.
#include "python/fields.hpp"
#include "whittle/distance.hpp"
#include "whittle/elliptic_problem.hpp"
#include "whittle/inversion.hpp"

namespace whittle {
namespace {

py::tuple inverted(const Gaussian& prior, const Handle<Mat>& map, const Array& values,
                   const Array& noise, Regularization regularization, double lambda,
                   double tolerance, PetscInt most_iterations, PetscInt least_rank) {
  Inversion found = invert(prior, {map, entries_of(values), entries_of(noise)},
                           {regularization, lambda, tolerance, most_iterations, least_rank});
  return py::make_tuple(std::move(found.mean), std::move(found.variance), found.lambda,
                        found.misfit, found.iterations, found.rank);
}

EllipticProblem equation_on(const Handle<DM>& dm, const Fields& fields) {
  FieldStore store(comm_of(dm));
  const Field diffusion = store.field_from(fields.at("diffusion").at(0));
  return EllipticProblem(dm, diffusion, store.field_from(fields.at("boundary_values").at(0)));
}

Gaussian informed(const EllipticProblem& problem, const Gaussian& prior, const Gaussian& forcing,
                  const Handle<Mat>* tests_in_rows) {
  Handle<Mat> tests;
  if (tests_in_rows != nullptr)
    check(MatTranspose(*tests_in_rows, MAT_INITIAL_MATRIX, tests.put()));
  return problem.informed(prior, forcing, tests);
}

}  // namespace

void bind_linear_problems(py::module_& module) {
  py::enum_<Regularization>(module, "Regularization")
      .value("fixed", Regularization::fixed)
      .value("gcv", Regularization::gcv)
      .value("discrepancy", Regularization::discrepancy);
  module.def("invert", &inverted);

  module.def("distance",
             [](const Gaussian& first, const Gaussian& second, std::optional<PetscInt> modes) {
               const Distance found = distance(first, second, modes.value_or(PETSC_DECIDE));
               return py::make_tuple(found.wasserstein, found.square_root_bound, found.error_bound);
             });

  py::class_<EllipticProblem>(module, "EllipticProblem")
      .def(py::init(&equation_on))
      .def("solution", &EllipticProblem::solution)
      .def("informed", &informed)
      .def("finite_element_prior", &EllipticProblem::finite_element_prior);
}

}  // namespace whittle
