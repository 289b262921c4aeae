#include "cli/commands.hpp"
#include "io/files.hpp"
#include "io/gmsh_text.hpp"
#include "io/load_mesh.hpp"
#include "io/outline/outline_file.hpp"
#include "io/outline/outline_mesh.hpp"
#include "mesh/averaging.hpp"
#include "mesh/build_plex.hpp"
#include "mesh/periodic.hpp"
#include "mesh/polytopes.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

void report_cells(Run& run, const Mesh& mesh, const std::vector<double>& sizes) {
  std::vector<std::int64_t> by_corners(Polytope().size() + 1, 0);
  for (std::size_t cell = 0; cell < mesh.given_count(); ++cell)
    ++by_corners[corner_count(mesh.given(cell))];
  reduce_each(mesh.comm(), by_corners, MPI_SUM);
  std::vector<std::string> shapes;
  for (int corners = 0; corners < count_of(by_corners); ++corners) {
    if (by_corners[corners] > 0)
      shapes.push_back(std::to_string(by_corners[corners]) + " " +
                       shape_name(mesh.dimension, corners));
  }
  double measure = 0;
  for (const Corners& cell : mesh.cells) measure += mesh.simplex(cell).measure();
  const auto [least, most] = finite_range(mesh.comm(), as_column(sizes));
  const Box& box = mesh.box();
  run.report("dimension", std::int64_t{mesh.dimension});
  run.report("space_dimension", std::int64_t{mesh.space_dimension});
  run.report("vertices", std::int64_t{mesh.total_vertices()});
  run.report("cells", mesh.total_cells());
  run.report("shapes", join(shapes, " + "));
  run.report("measure", reduce(mesh.comm(), measure, MPI_SUM));
  run.report("boundary_facets",
             std::int64_t{reduce(mesh.comm(), count_of(boundary_facets(mesh)), MPI_SUM)});
  run.report("periodic", is_periodic(mesh));
  run.report("lower", std::vector(box.low.begin(), box.low.begin() + mesh.space_dimension));
  run.report("upper", std::vector(box.high.begin(), box.high.begin() + mesh.space_dimension));
  run.report("cell_size_min", least);
  run.report("cell_size_max", most);
  run.report("shortest_range", 2 * most);
}

void report_labels(Run& run, const MeshData& whole) {
  for (const int missing : {0, 1}) {
    std::vector<std::string> labels;
    for (const Group& group : whole.groups) {
      if (group.dimension != whole.dimension - missing) continue;
      labels.push_back((group.name.empty() ? "" : quote(group.name) + " = ") +
                       std::to_string(group.number));
    }
    run.report(missing == 0 ? "cell_labels" : "boundary_labels",
               labels.empty() ? "none" : join(labels, "; "));
  }
}

/// A Gmsh file keeps the labels and the periodic sides. Other outputs show the size of the cells.
void describe_mesh(Run& run) {
  const Mesh mesh(run.dm());
  std::vector<double> sizes(mesh.cells.size());
  for (std::size_t cell = 0; cell < sizes.size(); ++cell)
    sizes[cell] = mesh.simplex(mesh.cells[cell]).size();
  report_cells(run, mesh, sizes);
  if (run.mesh_name()) {
    MeshData whole;
    on_first_rank(run.comm(),
                  [&] { whole = whole_mesh_named(*run.mesh_name(), run.merges_vertices()); });
    report_labels(run, whole);
    if (extension_of(run.output_path().value_or("")) == ".msh")
      return run.write_text(".msh", [&] { return gmsh_file(refined(whole, run.refinements())); });
  }
  run.begin_vertex_fields(mesh, {{"cell_size"}});
  run.add_fields(as_column(vertex_means(mesh, sizes)));
}

/// The size that was asked for, or the default.
double cell_size_for(const PlaneRegion& region, std::optional<double> wanted) {
  Box box;
  for (const Point& corner : region.corners) box.include(corner);
  const double size = wanted.value_or(box.diagonal() / 100);
  require_sign(size, Sign::positive, "-size");
  constexpr double most_vertices = 2e7;
  if (region.area() <= most_vertices * size * size && box.diagonal() <= 1e6 * size) return size;
  throw InputError("-size " + to_text(size) + " is too small for an outline whose diagonal is " +
                   to_text(box.diagonal()) + "; check the units");
}

void mesh_outline(Run& run, Progress& progress, const OutlineRequest& request,
                  std::optional<double> wanted_size) {
  run.protect(request.path);
  PlaneRegion region;
  double size = 0;
  on_first_rank(run.comm(), [&] {
    region = region_within(read_outline(request));
    size = cell_size_for(region, wanted_size);
  });
  progress.show("meshing");
  MeshData mesh;
  run.write_text(".msh", [&] {
    const Phase phase("mesh");
    mesh = refined(mesh_region(region, size), run.refinements());
    return gmsh_file(mesh);
  });
  run.report("size", size);
  run.report("dimension", std::int64_t{2});
  run.report("vertices", std::int64_t{count_of(mesh.points)});
  run.report("cells", std::int64_t{count_of(mesh.cells)});
  run.report("measure", region.area());
  run.report("parts", std::int64_t{count_of(region.parts)});
  run.report("holes", std::int64_t{count_of(region.loops) - count_of(region.parts)});
}

}  // namespace

Action mesh_command(Options& options) {
  const auto outline =
      options.text("outline", "FILE", "polygons as GeoJSON, WKT or a table of their corners");
  const auto size = options.real("size", "of the triangles (a hundredth of the diagonal)");
  const OutlineRequest request{
      outline.value_or(""),
      options.text("coordinates", "X,Y", "the coordinates' columns, if they are unclear"),
      options.text("ring", "COLUMN", "the column that tells the rings apart, if that is unclear"),
      options.text("missing", "VALUE", "a number or word that marks a missing value")};
  return [=](Run& run, Progress& progress) {
    if (!outline && size) throw InputError("-size is for a polygon; add -outline FILE");
    if (!outline) return describe_mesh(run);
    if (run.mesh_name()) throw InputError("give either -outline or -mesh");
    mesh_outline(run, progress, request, size);
  };
}

}  // namespace whittle
