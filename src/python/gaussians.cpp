// What works on any Gaussian.
#include "algebra/products.hpp"
#include "python/bindings.hpp"
#include "whittle/karhunen_loeve.hpp"

namespace whittle {
namespace {

Gaussian from_matrices(const Array& mean, const Handle<Mat>& covariance,
                       const Handle<Mat>* precision, const Handle<Mat>* square_root,
                       const Handle<Mat>* mass) {
  Handle<Vec> vector;
  check(MatCreateVecs(covariance, nullptr, vector.put()));
  set_values(vector, entries_of(mean));
  return {vector, covariance, or_null(precision), or_null(square_root), or_null(mass)};
}

Handle<Vec> vector_with(const Gaussian& gaussian, const Array& entries) {
  Handle<Vec> vector = gaussian.create_vector();
  set_values(vector, entries_of(entries));
  return vector;
}

Mat matrix_named(const Gaussian& gaussian, const std::string& name) {
  if (name == "mass") return gaussian.mass();
  return name == "covariance"  ? gaussian.covariance()
         : name == "precision" ? gaussian.precision()
                               : gaussian.square_root();
}

Array samples(const Gaussian& gaussian, std::uint64_t seed, std::uint64_t first, PetscInt count) {
  const PetscInt rows = local_rows_of(gaussian.covariance());
  Array fields({count, rows});
  if (count > 0) {
    gaussian.samples(
        seed, first,
        dense_view(comm_of(gaussian.covariance()), {fields.mutable_data(), rows, count, rows}));
  }
  return fields;
}

Array apply(const Gaussian& gaussian, const std::string& name, const Array& fields, bool as_block) {
  Mat matrix = matrix_named(gaussian, name);
  const auto rows = static_cast<PetscInt>(fields.shape(1));
  DenseMatrix vectors({fields.data(), rows, static_cast<PetscInt>(fields.shape(0)), rows});
  return to_array(as_block ? applied_as_block(matrix, vectors.all()) : applied(matrix, vectors));
}

py::tuple expand(const Gaussian& gaussian, std::optional<PetscInt> modes,
                 std::optional<double> fraction) {
  const KarhunenLoeve expansion(gaussian, {modes, fraction});
  return py::make_tuple(expansion.eigenvalues(), to_array(ReadAccess(expansion.modes())),
                        expansion.captured_variance());
}

}  // namespace

void bind_gaussians(py::module_& module) {
  py::class_<Handle<Vec>>(module, "Vector")
      .def("entries",
           [](const Handle<Vec>& vector) {
             const ReadAccess entries(vector);
             return Array(entries.rows, entries.data);
           })
      .def("assign", [](const Handle<Vec>& vector,
                        const Array& entries) { set_values(vector, entries_of(entries)); })
      .def("to_petsc4py",
           [](const Handle<Vec>& vector) { return to_petsc4py("Vec", vector.get()); });

  py::class_<Gaussian>(module, "Gaussian")
      .def("vector_with", &vector_with)
      .def("total_variance", &Gaussian::total_variance)
      .def("local_noise_size",
           [](const Gaussian& gaussian) { return local_columns_of(gaussian.square_root()); })
      .def_static("from_matrices", &from_matrices)
      .def("mean", [](const Gaussian& gaussian) { return to_array(ReadAccess(gaussian.mean())); })
      .def("variance",
           [](const Gaussian& gaussian) {
             return to_array(as_column(diagonal_of(gaussian.covariance())));
           })
      .def("matrix",
           [](const Gaussian& gaussian, const std::string& name) {
             return to_petsc4py("Mat", matrix_named(gaussian, name));
           })
      .def("samples", &samples)
      .def("apply", &apply)
      .def("karhunen_loeve", &expand);
}

}  // namespace whittle
