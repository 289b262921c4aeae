// A misfit of Python functions, inside petsc4py's TAO.
#include <memory>

#include "python/bindings.hpp"
#include "whittle/optimization.hpp"

namespace whittle {
namespace {

/// The code by which petsc4py knows that a Python exception is pending. It was petsc4py's own until
/// PETSc gave it a number, as PETSC_ERR_PYTHON.
constexpr int python_error = PETSC_ERR_MAX_VALUE > 101 ? 101 : -1;

/// A PETSc error handler for one use.
PetscErrorCode as_python_error(MPI_Comm /*comm*/, int /*line*/, const char* /*function*/,
                               const char* /*file*/, PetscErrorCode /*code*/,
                               PetscErrorType /*type*/, const char* /*message*/,
                               void* /*context*/) {
  static_cast<void>(PetscPopErrorHandler());
  return static_cast<PetscErrorCode>(python_error);
}

/// A Python function of two Vecs, whose exceptions go the way of those in petsc4py's own callbacks.
class Callback {
 public:
  explicit Callback(py::function function) : function_(function.release()) {}
  Callback(const Callback&) = delete;
  Callback& operator=(const Callback&) = delete;

  ~Callback() {
    // PETSc may destroy a Tao after the interpreter has gone.
    if (Py_IsInitialized() == 0) return;
    const PyGILState_STATE state = PyGILState_Ensure();
    function_.dec_ref();
    PyGILState_Release(state);
  }

  double operator()(Vec input, Vec output) const {
    const py::gil_scoped_acquire lock;
    try {
      return function_(to_petsc4py("Vec", input), to_petsc4py("Vec", output)).cast<double>();
    } catch (py::error_already_set& error) {
      error.restore();
      check(PetscPushErrorHandler(&as_python_error, nullptr));
      throw Error("the misfit raised an exception");
    }
  }

 private:
  py::handle function_;
};

void set_up(py::handle tao, const Gaussian& prior, py::function value_and_gradient,
            py::function hessian_product) {
  const auto wrap = [](py::function function) {
    return [callback = std::make_shared<Callback>(std::move(function))](Vec input, Vec output) {
      return (*callback)(input, output);
    };
  };
  set_up_map_estimate(from_petsc4py<Tao>("TAO", tao), prior,
                      {wrap(std::move(value_and_gradient)), wrap(std::move(hessian_product))});
}

}  // namespace

void bind_map_estimate(py::module_& module) {
  module.def("set_up_map_estimate", &set_up);
}

}  // namespace whittle
