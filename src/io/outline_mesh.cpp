#include "io/outline_mesh.hpp"

#include "io/gmsh_program.hpp"
#include "io/gmsh_text.hpp"
#include "whittle/error.hpp"

namespace whittle {
namespace {

using Ring = std::vector<Measurement>;

std::vector<Ring> rings_of(const std::vector<Measurement>& corners) {
  std::vector<Ring> rings(1);
  for (const Measurement& corner : corners) {
    Ring& ring = rings.back();
    if (!ring.empty() && corner.point == ring.back().point) continue;
    if (!ring.empty() && corner.point == ring.front().point) {
      rings.emplace_back();
    } else {
      ring.push_back(corner);
    }
  }
  if (rings.back().empty()) rings.pop_back();
  for (const Ring& ring : rings) {
    if (ring.size() < 3)
      throw InputError("the outline's ring from line " + std::to_string(ring.front().line) +
                       " has fewer than 3 corners");
  }
  return rings;
}

double turn(const Point& from, const Point& to, const Point& point) {
  return cross(to - from, point - from)[2];
}

struct Side {
  Measurement from;
  Measurement to;
  double left() const { return std::min(from.point[0], to.point[0]); }
  double right() const { return std::max(from.point[0], to.point[0]); }
};

bool meet(const Side& a, const Side& b) {
  const Point& p = a.from.point;
  const Point& q = a.to.point;
  const Point& r = b.from.point;
  const Point& s = b.to.point;
  const bool in_line = turn(p, q, r) == 0 && turn(p, q, s) == 0;
  if (a.to.line == b.from.line || b.to.line == a.from.line) return in_line && dot(q - p, s - r) < 0;
  if (in_line)
    return std::max(dot(r - p, q - p), dot(s - p, q - p)) >= 0 &&
           std::max(dot(r - q, p - q), dot(s - q, p - q)) >= 0;
  return turn(p, q, r) * turn(p, q, s) <= 0 && turn(r, s, p) * turn(r, s, q) <= 0;
}

void require_no_crossing(const std::vector<Ring>& rings) {
  std::vector<Side> sides;
  for (const Ring& ring : rings) {
    for (std::size_t i = 0; i < ring.size(); ++i)
      sides.push_back({ring[i], ring[(i + 1) % ring.size()]});
  }
  std::sort(sides.begin(), sides.end(),
            [](const Side& a, const Side& b) { return a.left() < b.left(); });
  for (auto a = sides.begin(); a != sides.end(); ++a) {
    for (auto b = a + 1; b != sides.end() && b->left() <= a->right(); ++b) {
      if (!meet(*a, *b)) continue;
      throw InputError("the outline crosses or touches itself, in the sides from lines " +
                       std::to_string(a->from.line) + " and " + std::to_string(b->from.line) +
                       "; its corners must be in order along it");
    }
  }
}

bool encloses(const Ring& ring, const Point& point) {
  bool inside = false;
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const Point& from = ring[i].point;
    const Point& to = ring[(i + 1) % ring.size()].point;
    if ((from[1] > point[1]) != (to[1] > point[1]) &&
        (turn(from, to, point) > 0) == (to[1] > from[1]))
      inside = !inside;
  }
  return inside;
}

}  // namespace

MeshData mesh_outline(const std::vector<Measurement>& corners, double size) {
  const std::vector<Ring> rings = rings_of(corners);
  require_no_crossing(rings);

  std::ostringstream script = exact_stream();
  const Point origin = corners.front().point;  // Gmsh's tolerances are relative to the origin.
  std::size_t count = 0;
  for (std::size_t index = 0; index < rings.size(); ++index) {
    const std::size_t first = count + 1;
    for (const Measurement& corner : rings[index])
      write_point(script, ++count, corner.point - origin);
    for (std::size_t i = first; i <= count; ++i)
      script << "Line(" << i << ") = {" << i << ", " << (i < count ? i + 1 : first) << "};\n";
    script << "Curve Loop(" << index + 1 << ") = {" << first << ":" << count << "};\n";
  }
  const auto is_in = [&](std::size_t inner, std::size_t outer) {
    return inner != outer && encloses(rings[outer], rings[inner].front().point);
  };
  std::vector<int> depths(rings.size(), 0);
  for (std::size_t i = 0; i < rings.size(); ++i) {
    for (std::size_t j = 0; j < rings.size(); ++j) depths[i] += is_in(i, j) ? 1 : 0;
  }
  for (std::size_t outer = 0; outer < rings.size(); ++outer) {
    if (depths[outer] % 2 == 1) continue;
    script << "Plane Surface(" << outer + 1 << ") = {" << outer + 1;
    for (std::size_t hole = 0; hole < rings.size(); ++hole) {
      if (depths[hole] == depths[outer] + 1 && is_in(hole, outer)) script << ", " << hole + 1;
    }
    script << "};\n";
  }
  script << "Physical Surface(\"domain\", 1) = Surface{:};\nPhysical Curve(\"boundary\", 2) = "
            "Curve{:};\n"
         << "Mesh.MeshSizeMax = " << size << ";\nMesh.MeshSizeExtendFromBoundary = 0;\n";
  MeshData mesh = run_gmsh(2, script.str());
  for (Point& point : mesh.points) point = point + origin;
  return mesh;
}

}  // namespace whittle
