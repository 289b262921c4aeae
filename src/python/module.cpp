// The private half of the Python package; whittle/__init__.py is its interface.
#include <pybind11/stl.h>

#include "algebra/products.hpp"
#include "io/formats/arrays.hpp"
#include "io/load_mesh.hpp"
#include "petsc/objects.hpp"
#include "python/layout.hpp"
#include "whittle/whittle.hpp"

namespace py = pybind11;

namespace whittle {
namespace {

/// From petsc4py's table of C functions, so that it is needed only when it is used.
template <class Function>
Function* petsc4py_function(const char* name) {
  const py::capsule capsule = py::module_::import("petsc4py.PETSc").attr("__pyx_capi__")[name];
  return reinterpret_cast<Function*>(capsule.get_pointer());
}

MeshData mesh_from_arrays(const Array& points, const Array& cells, int dimension) {
  const int corners = cells.ndim() == 2 ? static_cast<int>(cells.shape(1)) : 0;
  if (dimension < 1 || dimension > 3 || corners <= dimension || corners > 1 << dimension ||
      corners == 7) {
    throw InputError("no cell of dimension " + std::to_string(dimension) + " has " +
                     std::to_string(corners) + " corners");
  }
  MeshBuilder builder("the mesh");
  std::int64_t count = 0;
  for (const Point& point : points_in(points)) builder.add_node(count++, point);
  std::vector<std::int64_t> nodes(cells.size());
  std::transform(cells.data(), cells.data() + cells.size(), nodes.begin(), &as_index);
  for (std::size_t first = 0; first < nodes.size(); first += corners)
    builder.add_element({dimension, corners, corners}, &nodes[first]);
  MeshData mesh = std::move(builder).build();
  // Arrays go by the caller's points, so none may have been dropped or merged.
  if (count_of(mesh.points) != count || !mesh.periodic.empty()) {
    throw InputError(
        "the mesh has points that no cell uses, or that had to be merged; remove them, or read the "
        "mesh from a file");
  }
  return mesh;
}

Handle<DM> plex_from(const py::object& source, bool labels) {
  if (py::isinstance<py::str>(source))
    return load_mesh(PETSC_COMM_WORLD, source.cast<std::string>(), {0, labels});
  if (py::isinstance<py::tuple>(source)) {
    const auto arrays = source.cast<std::tuple<Array, Array, int>>();
    MeshData whole;
    on_first_rank(PETSC_COMM_WORLD, [&] { whole = std::apply(&mesh_from_arrays, arrays); });
    return distribute(PETSC_COMM_WORLD, std::move(whole), {});
  }
  DM dm = petsc4py_function<DM(PyObject*)>("PyPetscDM_Get")(source.ptr());
  if (dm != nullptr) return share(dm);
  PyErr_Clear();
  throw py::type_error("the mesh must be a file's name, a pair (points, cells), or a DMPlex");
}

struct Core {
  Gaussian gaussian;
  std::shared_ptr<const Layout> layout;

  Mat matrix(const std::string& name) const {
    if (name == "mass") return gaussian.mass();
    return name == "covariance"  ? gaussian.covariance()
           : name == "precision" ? gaussian.precision()
                                 : gaussian.square_root();
  }

  Array points() const {
    const std::vector<Point> own = layout->space().points();
    DenseMatrix axes(count_of(own), layout->space().space_dimension());
    for (PetscInt row = 0; row < axes.rows(); ++row) {
      for (int axis = 0; axis < axes.columns(); ++axis) axes(row, axis) = own[row][axis];
    }
    return layout->to_array(axes).attr("T").cast<Array>();
  }

  Array samples(std::uint64_t seed, std::uint64_t first, unsigned count) const {
    DenseMatrix fields(layout->space().local_size(), static_cast<PetscInt>(count));
    if (count > 0) gaussian.samples(seed, first, dense_view(layout->space().comm(), fields.all()));
    return layout->to_array(fields);
  }

  py::tuple expand(std::optional<PetscInt> modes, std::optional<double> fraction) const {
    const KarhunenLoeve expansion(gaussian, {modes, fraction});
    return py::make_tuple(expansion.eigenvalues(), layout->to_array(ReadAccess(expansion.modes())),
                          expansion.captured_variance());
  }

  py::tuple condition(const Array& points, std::vector<double> values, std::vector<double> noise,
                      bool estimate_mean) const {
    std::vector<Point> places = points_in(points);
    const Space& space = layout->space();
    if (space.dimension() == 2 && space.space_dimension() == 3 && points.shape(1) == 2) {
      for (Point& place : places) place[2] = NAN;  // The surface's own height.
    }
    const Handle<Mat> map = space.point_values(places);
    const Posterior posterior(gaussian, {map, std::move(values), std::move(noise)},
                              estimate_mean ? MeanModel::plus_constant : MeanModel::known);
    return py::make_tuple(Core{posterior, layout}, posterior.log_likelihood());
  }
};

Core make_prior(const py::object& source, const std::map<std::string, std::string>& keywords,
                const std::map<std::string, Array>& arrays) {
  PriorParameters parameters = with_text({}, keywords);
  parameters.read_options = false;
  const Handle<DM> dm = plex_from(source, parameters.uses_labels());
  const bool in_file_order = py::isinstance<py::str>(source) || py::isinstance<py::tuple>(source);
  const Space space(dm);
  auto layout = std::make_shared<Layout>(space, in_file_order);
  const std::map<std::string, Field*> fields{{"sigma", &parameters.sigma},
                                             {"range", &parameters.range},
                                             {"mean", &parameters.mean},
                                             {"beta", &parameters.beta}};
  std::vector<Handle<Vec>> vectors;
  for (const auto& [name, array] : arrays) {
    vectors.push_back(space.create_vector());
    set_values(vectors.back(), layout->from_array(array).entries());
    *fields.at(name) = vectors.back().get();
  }
  if (!parameters.inner.empty())
    layout = std::make_shared<Layout>(space.region(parameters.inner), in_file_order);
  return {Prior(space, parameters), layout};
}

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
  module.def("make_prior", &make_prior);
  py::class_<Core>(module, "Core")
      .def("points", &Core::points)
      .def("samples", &Core::samples)
      .def("karhunen_loeve", &Core::expand)
      .def("condition", &Core::condition)
      .def("places", [](const Core& core) { return core.layout->places(); })
      .def("mean",
           [](const Core& core) { return core.layout->to_array(ReadAccess(core.gaussian.mean())); })
      .def("variance",
           [](const Core& core) {
             return core.layout->to_array(as_column(diagonal_of(core.gaussian.covariance())));
           })
      .def("apply",
           [](const Core& core, const std::string& name, const Array& vectors) {
             return core.layout->to_array(
                 applied_as_block(core.matrix(name), core.layout->from_array(vectors).all()));
           })
      .def("matrix", [](const Core& core, const std::string& name) {
        return py::reinterpret_steal<py::object>(
            petsc4py_function<PyObject*(Mat)>("PyPetscMat_New")(core.matrix(name)));
      });
}
