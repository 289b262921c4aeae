#include "cli/commands.hpp"
#include "io/gmsh_text.hpp"
#include "io/outline_mesh.hpp"
#include "petsc/objects.hpp"

namespace whittle {

Action mesh_command(Options& options) {
  const auto outline =
      options.text("outline", "FILE", "a table of the polygon's corners, in order");
  const auto size = options.real("size", "of the triangles (a hundredth of the diagonal)");
  const auto coordinates =
      options.text("coordinates", "X,Y", "the coordinates' columns, if they are unclear");
  return [=](Run& run, Progress& progress) {
    if (!outline) throw InputError("mesh needs a polygon: -outline FILE");
    run.protect(*outline);
    const std::vector<Measurement> corners =
        read_measurements(run.comm(), {*outline, 2, coordinates}).complete;
    Box box;
    for (const Measurement& corner : corners) box.include(corner.point);
    const double length = size.value_or(box.diagonal() / 100);
    require_sign(length, NamedField::Sign::positive, "-size");
    constexpr double most_vertices = 2e7;
    if (box.extent()[0] * box.extent()[1] > most_vertices * length * length ||
        box.diagonal() > 1e6 * length) {
      throw InputError("-size " + to_text(length) +
                       " is too small for an outline whose diagonal is " + to_text(box.diagonal()) +
                       "; check the units");
    }
    progress.show("meshing");
    MeshData mesh;
    run.write_text(".msh", [&] {
      const Phase phase(run.timings(), "mesh");
      mesh = mesh_outline(corners, length);
      return gmsh_file(mesh);
    });
    run.report("size", length);
    run.report("dimension", std::int64_t{2});
    run.report("vertices", std::int64_t{count_of(mesh.points)});
    run.report("cells", std::int64_t{count_of(mesh.cells)});
  };
}

}  // namespace whittle
