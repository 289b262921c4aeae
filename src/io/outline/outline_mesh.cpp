#include "io/outline/outline_mesh.hpp"

#include "io/gmsh_program.hpp"
#include "io/gmsh_text.hpp"

namespace whittle {
namespace {

/// `sizes` is the end of Gmsh's script. Its tolerances are relative to the origin.
MeshData fill(const PlaneRegion& region, const Point& origin, const std::string& sizes) {
  std::ostringstream script = exact_stream();
  std::vector<std::size_t> tags(region.corners.size(), 0);
  std::size_t points = 0;
  std::size_t lines = 0;
  for (std::size_t index = 0; index < region.loops.size(); ++index) {
    const PlaneRegion::Loop& loop = region.loops[index];
    for (const std::size_t corner : loop) {
      if (tags[corner] == 0)
        write_point(script, tags[corner] = ++points, region.corners[corner] - origin);
    }
    for (std::size_t i = 0; i < loop.size(); ++i) {
      script << "Line(" << ++lines << ") = {" << tags[loop[i]] << ", "
             << tags[loop[(i + 1) % loop.size()]] << "};\n";
    }
    script << "Curve Loop(" << index + 1 << ") = {" << lines + 1 - loop.size() << ":" << lines
           << "};\n";
  }
  for (const PlaneRegion::Part& part : region.parts) {
    script << "Plane Surface(" << part.outside + 1 << ") = {" << part.outside + 1;
    for (const std::size_t hole : part.holes) script << ", " << hole + 1;
    script << "};\n";
  }
  script << "Physical Surface(\"domain\", 1) = Surface{:};\nPhysical Curve(\"boundary\", 2) = "
            "Curve{:};\n"
         << "Mesh.MeshSizeExtendFromBoundary = 0;\n"
         << sizes;
  MeshData mesh = run_gmsh(2, script.str());
  for (Point& point : mesh.points) point = point + origin;
  return mesh;
}

}  // namespace

MeshData mesh_region(const PlaneRegion& region, double size) {
  std::ostringstream sizes = exact_stream();
  sizes << "Mesh.MeshSizeMax = " << size << ";\n";
  return fill(region, region.corners.front(), sizes.str());
}

MeshData mesh_region(const PlaneRegion& region, double size, const Stereographic& projection) {
  std::ostringstream sizes = exact_stream();
  sizes << std::fixed << "Transfinite Curve{:} = 2;\nMesh.MeshSizeFromPoints = 0;\n"
        << "Field[1] = MathEval;\nField[1].F = \"" << size << " * (1 + (x^2 + y^2) / "
        << 4 * earth_radius * earth_radius << ")\";\nBackground Field = 1;\n";
  MeshData mesh = fill(region, {}, sizes.str());
  mesh.space_dimension = 3;
  for (Point& point : mesh.points) point = projection.to_globe(point);
  return mesh;
}

}  // namespace whittle
