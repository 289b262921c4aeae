// Meshes, the spaces on them, and sparse matrices.
#include "io/formats/arrays.hpp"
#include "io/load_mesh.hpp"
#include "python/bindings.hpp"
#include "whittle/space.hpp"

namespace whittle {
namespace {

MeshData whole_mesh_from(const Array& points, const Array& cells, int dimension) {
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
  std::vector<bool> used(count, false);
  for (const std::int64_t node : nodes) used[node] = true;
  if (std::count(used.begin(), used.end(), false) > 0)
    throw InputError("the mesh has points that no cell uses; remove them");
  return std::move(builder).build();
}

Handle<DM> mesh_from_arrays(const Array& points, const Array& cells, int dimension,
                            bool merge_vertices) {
  MeshData whole;
  on_first_rank(PETSC_COMM_WORLD, [&] { whole = whole_mesh_from(points, cells, dimension); });
  return distribute(PETSC_COMM_WORLD, std::move(whole), {0, false, merge_vertices});
}

Space space_from_dof_map(Communicator on, Element element, int dimension, const Array& points,
                         const ArrayOf<std::int64_t>& point_ids, const ArrayOf<PetscInt>& cells,
                         const ArrayOf<PetscInt>& entries, PetscInt local_size) {
  DofMap dofs;
  collectively(on.comm, [&] {
    dofs.element = element;
    dofs.dimension = dimension;
    dofs.space_dimension = static_cast<int>(points.shape(1));
    dofs.points = points_in(points);
    dofs.point_ids = entries_of(point_ids);
    dofs.corners_per_cell = static_cast<int>(cells.shape(1));
    dofs.cells = entries_of(cells);
    dofs.entries = entries_of(entries);
    dofs.local_size = local_size;
  });
  return {on.comm, dofs};
}

Array points_of(const Space& space) {
  const std::vector<Point> points = space.points();
  Array rows({count_of(points), PetscInt{space.space_dimension()}});
  for (std::size_t i = 0; i < points.size(); ++i)
    std::copy_n(points[i].begin(), space.space_dimension(), rows.mutable_data(i));
  return rows;
}

ArrayOf<PetscInt> file_order_of(const Space& space) {
  const std::vector<PetscInt> places = space.file_order();
  return ArrayOf<PetscInt>(count_of(places), places.data());
}

Handle<Mat> matrix_from_entries(Communicator on, PetscInt local_rows, PetscInt local_columns,
                                const ArrayOf<PetscInt>& rows, const ArrayOf<PetscInt>& columns,
                                const Array& values) {
  return make_sparse(on.comm, PETSC_DETERMINE, local_columns,
                     {entries_of(rows), entries_of(columns), entries_of(values)}, local_rows);
}

}  // namespace

std::vector<Point> points_in(const Array& rows) {
  if (rows.ndim() != 2 || rows.shape(1) < 1 || rows.shape(1) > 3)
    throw InputError("the points must be rows of 1, 2 or 3 coordinates");
  std::vector<Point> points(rows.shape(0), Point{});
  for (std::size_t i = 0; i < points.size(); ++i) {
    std::copy_n(rows.data(i), rows.shape(1), points[i].begin());
    if (!std::isfinite(norm(points[i])))
      throw InputError("point " + std::to_string(i) + " is not finite");
  }
  return points;
}

void bind_spaces(py::module_& module) {
  py::enum_<Element>(module, "Element")
      .value("p1", Element::p1)
      .value("p2", Element::p2)
      .value("q1", Element::q1)
      .value("p0", Element::p0);

  py::class_<Handle<Mat>>(module, "Matrix")
      .def_static("of_petsc4py",
                  [](py::handle matrix) { return share(from_petsc4py<Mat>("Mat", matrix)); })
      .def_static("from_entries", &matrix_from_entries);

  py::class_<Handle<DM>>(module, "Mesh")
      .def_static("of_petsc4py", [](py::handle dm) { return share(from_petsc4py<DM>("DM", dm)); })
      .def_static("from_arrays", &mesh_from_arrays)
      .def_static("load", [](const std::string& name, bool labels, bool merge_vertices) {
        return load_mesh(PETSC_COMM_WORLD, name, {0, labels, merge_vertices});
      });

  py::class_<Space>(module, "Space")
      .def_static(
          "on_mesh",
          [](const Handle<DM>& dm, std::optional<Element> element, std::optional<PetscInt> field) {
            return Space(dm, {element, field});
          })
      .def_static("from_dof_map", &space_from_dof_map, py::arg("comm"), py::arg("element"),
                  py::arg("dimension"), py::arg("points"), py::arg("point_ids"), py::arg("cells"),
                  py::arg("entries"), py::arg("local_size"))
      .def_property_readonly("comm", [](const Space& space) { return Communicator{space.comm()}; })
      .def_property_readonly("element", &Space::element)
      .def_property_readonly("local_size", &Space::local_size)
      .def("points", &points_of)
      .def("file_order", &file_order_of)
      .def("region", &Space::region)
      .def("point_values", [](const Space& space, const Array& points) {
        return space.point_values(points_in(points));
      });
}

}  // namespace whittle
