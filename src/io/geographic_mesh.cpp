#include "io/geographic_mesh.hpp"

#include <map>
#include <set>

#include "io/files.hpp"
#include "io/load_mesh.hpp"
#include "mesh/build_plex.hpp"
#include "mesh/conformity.hpp"
#include "mesh/merging.hpp"
#include "mesh/pinch_outs.hpp"
#include "petsc/objects.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

bool is_on_a_sphere(const Cells& mesh) {
  const double radius = norm(mesh.points.front());
  // Heights above a small patch of degrees are all at about one distance too, but do not curve.
  const double tolerance =
      std::min(1e-5 * radius, 1e-2 * std::pow(mesh.bounding_box().diagonal(), 2) / radius);
  return mesh.space_dimension == 3 &&
         std::all_of(mesh.points.begin(), mesh.points.end(), [&](const Point& point) {
           return std::abs(norm(point) - radius) <= tolerance;
         });
}

/// The greatest of `measure` for any two corners of a cell.
template <class Measure>
double widest_cell(const Cells& mesh, const Measure& measure) {
  double widest = 0;
  for (std::size_t index = 0; index < mesh.given_count(); ++index) {
    const Polytope cell = mesh.given(index);
    for (int a = corner_count(cell) - 1; a > 0; --a) {
      for (int b = 0; b < a; ++b) widest = std::max(widest, measure(cell[a], cell[b]));
    }
  }
  return widest;
}

/// Whether a cell has corners at both ends of the longitudes, and so goes the short way round.
bool wraps_round(const Cells& mesh) {
  return widest_cell(mesh, [&](PetscInt a, PetscInt b) {
           return std::abs(mesh.points[a][0] - mesh.points[b][0]);
         }) > 180;
}

void require_small_cells(const Cells& mesh, const std::string& source) {
  const double longest = widest_cell(
      mesh, [&](PetscInt a, PetscInt b) { return norm(mesh.points[a] - mesh.points[b]); });
  if (longest <= 1.1 * earth_radius) return;
  throw InputError(source + " has a cell " + to_text(longest, 3) +
                   " km across, which is too large to lie on the globe; refine it");
}

/// Where a mesh spans a whole turn, its two sides must have their vertices at the same latitudes.
void require_matching_sides(const Cells& mesh, const Box& box, const std::string& source) {
  if (std::abs(box.extent()[0] - 360) > same_angle) return;
  const auto side_of = [&](const Point& point) {
    return point[0] < box.low[0] + same_angle ? 1 : point[0] > box.high[0] - same_angle ? -1 : 0;
  };
  std::map<int, std::set<double>> latitudes;
  for (const Point& point : mesh.points) {
    if (side_of(point) != 0) latitudes[side_of(point)].insert(point[1]);
  }
  const double unmatched = widest_cell(mesh, [&](PetscInt a, PetscInt b) {
    const int side = side_of(mesh.points[a]);
    if (side == 0 || side != side_of(mesh.points[b])) return 0.0;
    const auto [south, north] = std::minmax(mesh.points[a][1], mesh.points[b][1]);
    const double slack = same_place * (north - south);
    const auto opposite = latitudes[-side].upper_bound(south + slack);
    return opposite != latitudes[-side].end() && *opposite < north - slack ? 1.0 : 0.0;
  });
  if (unmatched == 0) return;
  throw InputError(source + " goes round the globe, but its vertices at the longitudes " +
                   to_text(box.low[0]) + " and " + to_text(box.high[0]) +
                   " do not match, so its sides cannot be joined; mesh its outline with whittle "
                   "mesh -geographic, or use -mesh globe:N");
}

/// Gives how many vertices went. Others at one place are the sides of a crack, and stay.
std::size_t join_at_seam_and_poles(MeshData& mesh, const std::vector<Point>& degrees,
                                   const std::string& source) {
  const std::size_t merged = merge_coincident_vertices(mesh, [&](PetscInt a, PetscInt b) {
    return std::abs(degrees[a][0] - degrees[b][0]) > 180 || is_pole(degrees[a]);
  });
  if (merged == 0) return 0;
  reshape_collapsed_cells(mesh);
  notify(PETSC_COMM_SELF, source + " meets itself on the globe, so its " +
                              std::to_string(degrees.size()) + " points become " +
                              std::to_string(mesh.points.size()) + " vertices");
  return merged;
}

Longitudes unbroken_longitudes(const Cells& mesh, const Longitudes& given) {
  std::vector<Point> degrees;
  std::vector<double> longitudes;
  for (const Point& point : mesh.points) {
    if (!is_pole(degrees.emplace_back(given.of(point)))) longitudes.push_back(degrees.back()[0]);
  }
  std::sort(longitudes.begin(), longitudes.end());
  // A gap between the vertices is outside the mesh if no cell is as wide.
  double widest = widest_cell(mesh, [&](PetscInt a, PetscInt b) {
    const bool has_pole = is_pole(degrees[a]) || is_pole(degrees[b]);
    return has_pole ? 0 : std::abs(short_way(degrees[a][0] - degrees[b][0]));
  });
  if (!longitudes.empty()) widest = std::max(widest, longitudes.front() + 360 - longitudes.back());
  Longitudes unbroken = given;
  for (std::size_t i = 1; i < longitudes.size(); ++i) {
    const double gap = longitudes[i] - longitudes[i - 1];
    if (gap <= widest + same_angle) continue;
    widest = gap;
    unbroken = {short_way(longitudes[i]) - gap / 2};
  }
  return unbroken;
}

void raise_to_globe(Cells& mesh) {
  for (Point& point : mesh.points) point = raised_to_globe(point);
}

}  // namespace

MeshData GeographicMesh::in_degrees() const {
  MeshData flat = whole;
  flat.space_dimension = 2;
  for (Point& point : flat.points) point = chart.given.of(point);
  return flat;
}

GeographicMesh charted(MeshData whole, int refinements, const Longitudes& given) {
  require_refinable(PETSC_COMM_SELF, whole, refinements);
  for (int level = 0; level < refinements; ++level) {
    whole = refined(whole, 1);
    raise_to_globe(whole);
  }
  const Chart chart{given, unbroken_longitudes(whole, given), true};
  return {std::move(whole), chart};
}

GeographicMesh put_on_globe(MeshData whole, int refinements, const std::string& source) {
  if (whole.dimension == 3 || whole.space_dimension == 1) {
    throw InputError("-geographic needs a mesh in longitude and latitude, and " + source +
                     (whole.dimension == 3 ? " is a volume" : " has one coordinate"));
  }
  if (is_on_a_sphere(whole)) {
    notify(PETSC_COMM_SELF, source + " lies on a sphere, which is taken for the globe");
    raise_to_globe(whole);
    warn_of_nonconformity(PETSC_COMM_SELF, whole);
    return charted(std::move(whole), refinements, {});
  }
  for (Point& point : whole.points) {
    if (!are_degrees(point)) refuse_degrees(point, source);
    point[2] = 0;
  }
  if (whole.space_dimension == 3)
    notify(PETSC_COMM_SELF, source + " has heights, which -geographic leaves out");
  whole.space_dimension = 2;

  // In degrees, new vertices follow the parallels, and hanging nodes lie exactly on their edges.
  const Box box = whole.bounding_box();
  const bool wraps = wraps_round(whole);
  if (!wraps) {
    require_matching_sides(whole, box, source);
    warn_of_nonconformity(PETSC_COMM_SELF, whole);
    whole = refined(whole, refinements);
  }
  const std::vector<Point> degrees = whole.points;
  std::transform(degrees.begin(), degrees.end(), whole.points.begin(), &on_globe);
  whole.space_dimension = 3;
  const bool has_seam = join_at_seam_and_poles(whole, degrees, source) > 0;
  if (wraps) warn_of_nonconformity(PETSC_COMM_SELF, whole);

  GeographicMesh result = charted(std::move(whole), wraps ? refinements : 0,
                                  Longitudes::holding(box.low[0], box.high[0]));
  require_small_cells(result.whole, source);
  result.chart.has_seam = has_seam;
  return result;
}

bool names_globe(const std::string& name) {
  return starts_with(name, "globe:");
}

GeographicMesh geographic_mesh_named(const std::string& name, const MeshOptions& options) {
  if (!names_globe(name)) {
    MeshData whole = whole_mesh_named(name, options.merge_vertices);
    if (!options.labels) whole.groups.clear();
    return put_on_globe(std::move(whole), options.refinements, "the mesh " + quote_path(name));
  }
  const PetscInt divisions = parse_number<PetscInt>(name.substr(name.find(':') + 1)).value_or(0);
  if (divisions < 1) {
    throw InputError("the mesh " + quote(name) +
                     " needs a whole number of divisions, as in globe:32");
  }
  return charted(globe_mesh(divisions), options.refinements, {});
}

}  // namespace whittle
