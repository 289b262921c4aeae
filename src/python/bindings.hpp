// The private half of the Python package. Its arrays hold this rank's entries, with a field in each
// row; the Python half has checked that the ranks agree on every other argument.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <vector>

#include "algebra/point.hpp"
#include "petsc/columns.hpp"
#include "petsc/objects.hpp"

namespace whittle {

namespace py = pybind11;

void bind_communicator(py::module_& module);
void bind_spaces(py::module_& module);
void bind_gaussians(py::module_& module);
void bind_kriging(py::module_& module);
void bind_map_estimate(py::module_& module);
void bind_priors(py::module_& module);
void bind_linear_problems(py::module_& module);
void bind_nonlinear(py::module_& module);

/// Borrowed from whatever lives on it.
struct Communicator {
  MPI_Comm comm;
};

template <class Number>
using ArrayOf = py::array_t<Number, py::array::c_style | py::array::forcecast>;
using Array = ArrayOf<double>;

template <class Number>
std::vector<Number> entries_of(const ArrayOf<Number>& array) {
  return std::vector<Number>(array.data(), array.data() + array.size());
}

inline Array to_array(ConstColumns fields) {
  Array array({fields.count, fields.rows});
  copy(fields, {array.mutable_data(), fields.rows, fields.count, fields.rows});
  return array;
}

/// Python's None is a null pointer.
template <class Object>
Object or_null(const Handle<Object>* handle) {
  return handle != nullptr ? handle->get() : nullptr;
}

/// From an array with a point in each row.
std::vector<Point> points_in(const Array& rows);

/// From petsc4py's table of C functions, so that it is needed only when it is used.
template <class Function>
Function* petsc4py_function(const std::string& name) {
  const py::capsule capsule =
      py::module_::import("petsc4py.PETSc").attr("__pyx_capi__")[name.c_str()];
  return reinterpret_cast<Function*>(capsule.get_pointer());
}

/// `type` is petsc4py's name for the object's class.
template <class Object>
py::object to_petsc4py(const std::string& type, Object object) {
  PyObject* wrapped = petsc4py_function<PyObject*(Object)>("PyPetsc" + type + "_New")(object);
  if (wrapped == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(wrapped);
}

template <class Object>
Object from_petsc4py(const std::string& type, py::handle wrapped) {
  Object object = petsc4py_function<Object(PyObject*)>("PyPetsc" + type + "_Get")(wrapped.ptr());
  if (PyErr_Occurred() != nullptr) throw py::error_already_set();
  if (object == nullptr) throw InputError("the " + type + " is destroyed, or not yet created");
  return object;
}

}  // namespace whittle
