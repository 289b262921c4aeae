#include "boundary/box_mesh.hpp"

#include <map>

#include "io/gmsh_program.hpp"
#include "io/gmsh_text.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

Cells mesh_line(const Outline& outline, const Grading& grading) {
  std::map<double, double> spacing_at{{grading.box().low[0], Box::far},
                                      {grading.box().high[0], Box::far}};
  for (std::size_t i = 0; i < outline.points.size(); ++i)
    spacing_at[outline.points[i][0]] = outline.spacings[i];

  Cells line{1, 1, {grading.box().low}, {}};
  for (auto from = spacing_at.begin(), to = std::next(from); to != spacing_at.end(); from = to++) {
    const double length = to->first - from->first;
    std::vector<double> steps{0};
    while (steps.back() < length) {
      steps.push_back(steps.back() + std::min(grading.size(from->second, steps.back()),
                                              grading.size(to->second, length - steps.back())));
    }
    for (std::size_t i = 1; i < steps.size(); ++i) {
      const double x =
          i + 1 == steps.size() ? to->first : from->first + steps[i] * length / steps.back();
      line.cells.push_back(
          {count_of(line.points) - 1, count_of(line.points), no_vertex, no_vertex});
      line.points.push_back({x, 0, 0});
    }
  }
  return line;
}

/// The size is the least over classes of points with about the same spacing.
void write_sizes(std::ostream& script, const Outline& outline, const Grading& grading) {
  std::map<long, std::vector<std::size_t>> classes;
  for (std::size_t i = 0; i < outline.points.size(); ++i) {
    classes[std::lround(2 * std::log2(outline.spacings[i] / outline.spacings[0]))].push_back(i + 1);
  }
  int field = 0;
  for (const auto& [level, tags] : classes) {
    const int distance = ++field;
    script << "Field[" << distance << "] = Distance; Field[" << distance << "].PointsList = {";
    for (const std::size_t tag : tags) script << tag << (tag == tags.back() ? "};\n" : ", ");
    const auto [first, second] =
        grading.lines(outline.spacings[0] * std::exp2(static_cast<double>(level) / 2));
    ++field;
    script << std::fixed << "Field[" << field << "] = MathEval; Field[" << field << "].F = \"Min("
           << first.start << " + " << first.slope << " * F" << distance << ", " << second.start
           << " + " << second.slope << " * F" << distance << ")\";\n"
           << std::defaultfloat;
  }
  script << "Field[" << field + 1 << "] = Min; Field[" << field + 1 << "].FieldsList = {2:" << field
         << ":2};\nBackground Field = " << field + 1 << ";\n"
         << "Mesh.MeshSizeExtendFromBoundary = 0;\nMesh.MeshSizeFromPoints = 0;\n";
}

/// Whether a cell spans the outline with edges many times the spacing there.
bool has_unrefined_hole(const Cells& box, const Outline& outline) {
  std::map<Point, double> spacing_at;
  for (std::size_t i = 0; i < outline.points.size(); ++i)
    spacing_at[outline.points[i]] = outline.spacings[i];
  return std::any_of(box.cells.begin(), box.cells.end(), [&](const Corners& cell) {
    const Simplex simplex = box.simplex(cell);
    double spacing = 0;
    for (int i = 0; i < simplex.corner_count(); ++i) {
      const auto found = spacing_at.find(simplex.corners[i]);
      if (found == spacing_at.end()) return false;
      spacing = std::max(spacing, found->second);
    }
    return simplex.longest_edge() > 6 * spacing;
  });
}

}  // namespace

Cells mesh_box_around(const Outline& outline, const Grading& grading) {
  const int dimension = outline.space_dimension;
  if (dimension == 1) return mesh_line(outline, grading);

  std::ostringstream script = exact_stream();
  script << "Geometry.AutoCoherence = 0;\nGeometry.Tolerance = 1e-14;\n";
  if (dimension == 3) script << "Merge \"outline.msh\";\n";
  std::size_t tag = 0;
  for (const Point& point : outline.points) write_point(script, ++tag, point);
  const std::size_t lines = dimension == 2 ? outline.cells.size() : 0;
  for (std::size_t i = 0; i < lines; ++i) {
    script << "Line(" << i + 1 << ") = {" << outline.cells[i][0] + 1 << ", "
           << outline.cells[i][1] + 1 << "};\n";
  }
  const Point extent = grading.box().extent();
  write_point(script, ++tag, grading.box().low);
  script << "Geometry.AutoCoherence = 1;\n"
         << "edge[] = Extrude {" << extent[0] << ", 0, 0} {Point{" << tag << "};};\n"
         << "face[] = Extrude {0, " << extent[1] << ", 0} {Curve{edge[1]};};\n";
  if (dimension == 2) {
    script << "Transfinite Curve{1:" << lines << "} = 2;\nCurve{1:" << lines
           << "} In Surface{face[1]};\nPhysical Surface(1) = {face[1]};\n";
  } else {
    script << "box[] = Extrude {0, 0, " << extent[2] << "} {Surface{face[1]};};\n"
           << "Surface{1} In Volume{box[1]};\nPhysical Volume(1) = {box[1]};\n";
  }
  write_sizes(script, outline, grading);
  if (dimension == 3)
    return run_gmsh(dimension, script.str(), {{"outline.msh", gmsh_file({outline, {}, {}})}});
  Cells box = run_gmsh(dimension, script.str());
  if (outline.thin_parts == ThinParts::ignored || !has_unrefined_hole(box, outline)) return box;
  // Gmsh's advancing front can stop at a thin ring. Its plain Delaunay method has no front.
  return run_gmsh(dimension, script.str() + "Mesh.Algorithm = 5;\n");
}

}  // namespace whittle
