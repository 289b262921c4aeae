#include "cli/commands.hpp"
#include "io/files.hpp"
#include "io/gmsh_text.hpp"
#include "io/load_mesh.hpp"
#include "io/outline/globe_outline.hpp"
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
  Box box;
  for (const Point& point : mesh.points) box.include(run.coordinates_of(point));
  box = whole_box(mesh.comm(), box);
  const int axes = run.geographic() ? 2 : mesh.space_dimension;
  run.report("dimension", std::int64_t{mesh.dimension});
  run.report("space_dimension", std::int64_t{axes});
  run.report("vertices", std::int64_t{mesh.total_vertices()});
  run.report("cells", mesh.total_cells());
  run.report("shapes", join(shapes, " + "));
  run.report("measure", reduce(mesh.comm(), measure, MPI_SUM));
  run.report("boundary_facets",
             std::int64_t{reduce(mesh.comm(), count_of(boundary_facets(mesh)), MPI_SUM)});
  run.report("periodic", is_periodic(mesh));
  run.report("lower", std::vector(box.low.begin(), box.low.begin() + axes));
  run.report("upper", std::vector(box.high.begin(), box.high.begin() + axes));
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
  const MeshSource& source = run.mesh_source();
  if (source.name()) {
    MeshData whole;
    on_first_rank(run.comm(), [&] {
      whole = run.geographic() ? source.whole_on_globe(true).in_degrees()
                               : whole_mesh_named(*source.name(), source.merges_vertices());
    });
    report_labels(run, whole);
    const int refinements = run.geographic() ? 0 : source.refinements();
    if (extension_of(run.output_path().value_or("")) == ".msh")
      return run.write_text(".msh", [&] { return gmsh_file(refined(whole, refinements)); });
  }
  run.begin_vertex_fields(mesh, {{"cell_size"}});
  run.add_fields(as_column(vertex_means(mesh, sizes)));
}

/// The size that was asked for, or the default.
double cell_size_for(double diagonal, double area, std::optional<double> wanted) {
  const double size = wanted.value_or(diagonal / 100);
  require_sign(size, Sign::positive, "-size");
  constexpr double most_vertices = 2e7;
  if (area <= most_vertices * size * size && diagonal <= 1e6 * size) return size;
  throw InputError("-size " + to_text(size) + " is too small for an outline whose diagonal is " +
                   to_text(diagonal) + "; check the units");
}

struct FilledOutline {
  MeshData mesh;
  PlaneRegion region;
  double size = 0;
  double area = 0;
};

FilledOutline fill_in_plane(const OutlineRequest& request, std::optional<double> wanted_size,
                            int refinements) {
  PlaneRegion region = region_within(read_outline(request));
  Box box;
  for (const Point& corner : region.corners) box.include(corner);
  const double area = region.area();
  const double size = cell_size_for(box.diagonal(), area, wanted_size);
  return {refined(mesh_region(region, size), refinements), std::move(region), size, area};
}

FilledOutline fill_on_globe(const OutlineRequest& request, std::optional<double> wanted_size,
                            int refinements) {
  const GlobeOutline outline(read_outline(request), quote_path(request.path));
  // The area is known only once the sides have been divided, which needs a size that makes sense.
  PlaneRegion region = outline.region(cell_size_for(outline.diagonal(), 0, wanted_size));
  const double area = outline.area(region);
  const double size = cell_size_for(outline.diagonal(), area, wanted_size);
  return {outline.mesh(region, size, refinements).in_degrees(), std::move(region), size, area};
}

void mesh_outline(Run& run, Progress& progress, OutlineRequest request,
                  std::optional<double> wanted_size) {
  run.protect(request.path);
  request.geographic = run.geographic();
  progress.show("meshing");
  FilledOutline filled;
  run.write_text(".msh", [&] {
    const Phase phase("mesh");
    filled = (run.geographic() ? fill_on_globe : fill_in_plane)(request, wanted_size,
                                                                run.mesh_source().refinements());
    return gmsh_file(filled.mesh);
  });
  std::int64_t holes = 0;
  for (const PlaneRegion::Part& part : filled.region.parts) holes += count_of(part.holes);
  run.report("size", filled.size);
  run.report("dimension", std::int64_t{2});
  run.report("vertices", std::int64_t{count_of(filled.mesh.points)});
  run.report("cells", std::int64_t{count_of(filled.mesh.cells)});
  run.report("measure", filled.area);
  run.report("parts", std::int64_t{count_of(filled.region.parts)});
  run.report("holes", holes);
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
    if (run.mesh_source().name()) throw InputError("give either -outline or -mesh");
    mesh_outline(run, progress, request, size);
  };
}

}  // namespace whittle
