// The little of MPI that the package needs, so that it does not depend on mpi4py.
#include "petsc/communication.hpp"
#include "python/bindings.hpp"

namespace whittle {
namespace {

Communicator of_petsc_object(py::handle object) {
  return {PetscObjectComm(from_petsc4py<PetscObject>("Object", object))};
}

Communicator world_if_congruent(Communicator own) {
  int relation = MPI_UNEQUAL;
  check_mpi(MPI_Comm_compare(own.comm, PETSC_COMM_WORLD, &relation));
  return {relation == MPI_CONGRUENT ? PETSC_COMM_WORLD : own.comm};
}

py::bytes broadcast_bytes(Communicator on, std::string bytes, int root) {
  broadcast_range(on.comm, bytes, root);
  return bytes;
}

void sum_in_place(Communicator on, py::array_t<double, py::array::c_style> array) {
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, array.mutable_data(), message_count(array.size()),
                          MPI_DOUBLE, MPI_SUM, on.comm));
}

}  // namespace

void bind_communicator(py::module_& module) {
  py::class_<Communicator>(module, "Communicator")
      .def_static("world", [] { return Communicator{PETSC_COMM_WORLD}; })
      .def_static("of_petsc_object", &of_petsc_object)
      .def_static("of_fortran_handle",
                  [](MPI_Fint handle) { return Communicator{MPI_Comm_f2c(handle)}; })
      .def("world_if_congruent", &world_if_congruent)
      .def_property_readonly("rank", [](Communicator on) { return rank_of(on.comm); })
      .def_property_readonly("size", [](Communicator on) { return size_of(on.comm); })
      .def("min",
           [](Communicator on, std::int64_t value) { return reduce(on.comm, value, MPI_MIN); })
      .def("sum",
           [](Communicator on, std::int64_t value) { return reduce(on.comm, value, MPI_SUM); })
      .def("sum_before",
           [](Communicator on, std::int64_t value) { return sum_before(on.comm, value); })
      .def("sum_in_place", &sum_in_place)
      .def("broadcast", &broadcast_bytes);
}

}  // namespace whittle
