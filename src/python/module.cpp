#include "python/bindings.hpp"
#include "whittle/optimization.hpp"

namespace whittle {
namespace {

void start_petsc() {
  PetscBool started = PETSC_FALSE;
  check(PetscInitialized(&started));
  if (started) return;
  check(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
  check(PetscInitializeNoArguments());
  check(PetscPushErrorHandler(&PetscReturnErrorHandler, nullptr));
  Py_AtExit([] { static_cast<void>(PetscFinalize()); });
}

}  // namespace
}  // namespace whittle

PYBIND11_MODULE(_core, module) {
  using namespace whittle;
  start_petsc();
  const auto& error = py::register_exception<Error>(module, "Error", PyExc_RuntimeError);
  py::register_exception<InputError>(module, "InputError",
                                     py::make_tuple(error, py::handle(PyExc_ValueError)));
  py::register_exception<ModelFailure>(module, "ModelFailure", error);
  bind_communicator(module);
  bind_spaces(module);
  bind_gaussians(module);
  bind_kriging(module);
  bind_map_estimate(module);
  bind_priors(module);
  bind_linear_problems(module);
  bind_nonlinear(module);
}
