#include "boundary/extension.hpp"

#include <map>
#include <set>
#include <utility>

#include "boundary/box_mesh.hpp"
#include "mesh/conformity.hpp"
#include "mesh/globe.hpp"
#include "mesh/periodic.hpp"
#include "mesh/region.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

[[noreturn]] void refuse_outline() {
  throw InputError(
      "no exterior mesh fits this boundary; it may cross itself. Choose another boundary "
      "treatment, or mesh a larger domain yourself and name its inner region");
}

/// Numbers the box's vertices so that the outline's come first, under their own numbers.
void put_outline_first(const Outline& outline, Cells& box) {
  std::map<Point, PetscInt> index_of;
  for (const Point& point : outline.points) index_of.emplace(point, count_of(index_of));
  std::vector<Point> points = outline.points;
  std::vector<PetscInt> places;
  for (const Point& point : box.points) {
    const auto found = index_of.find(point);
    places.push_back(found != index_of.end() ? found->second : count_of(points));
    if (found == index_of.end()) points.push_back(point);
  }
  for (Corners& cell : box.cells) cell = renumbered(cell, places);
  box.points = std::move(points);
}

/// Floods outwards from the outline.
std::vector<bool> exterior_cells(const Outline& outline, const Cells& box) {
  struct Side {
    Corners facet;
    std::size_t cell;
    int opposite;
    bool operator<(const Side& other) const { return facet < other.facet; }
  };
  const auto side_of = [&](std::size_t cell, int corner) {
    return Side{sorted(facet_opposite(box.cells[cell], corner)), cell, corner};
  };
  std::vector<Side> sides;
  for (std::size_t cell = 0; cell < box.cells.size(); ++cell) {
    for (int corner = 0; corner < box.corners_per_cell(); ++corner)
      sides.push_back(side_of(cell, corner));
  }
  std::sort(sides.begin(), sides.end());

  std::vector<std::size_t> pending;
  std::vector<std::size_t> interior;
  std::set<Corners> walls;
  for (std::size_t facet = 0; facet < outline.cells.size(); ++facet) {
    const Side wall{*walls.insert(sorted(outline.cells[facet])).first, 0, 0};
    const auto [first, last] = std::equal_range(sides.begin(), sides.end(), wall);
    if (last - first != 2) refuse_outline();
    // The fuller of the two cells has the surer direction.
    const auto measure = [&](const Side& side) {
      return box.simplex(box.cells[side.cell]).measure();
    };
    const int fuller = measure(first[0]) > measure(first[1]) ? 0 : 1;
    const Point into =
        box.simplex(box.cells[first[fuller].cell]).gradients()[first[fuller].opposite];
    const int inner =
        dot(into, outline.insides[facet] - box.points[wall.facet[0]]) > 0 ? fuller : 1 - fuller;
    interior.push_back(first[inner].cell);
    pending.push_back(first[1 - inner].cell);
  }

  std::vector<bool> exterior(box.cells.size(), false);
  while (!pending.empty()) {
    const std::size_t cell = pending.back();
    pending.pop_back();
    if (exterior[cell]) continue;
    exterior[cell] = true;
    for (int corner = 0; corner < box.corners_per_cell(); ++corner) {
      const Side side = side_of(cell, corner);
      if (walls.count(side.facet) > 0) continue;
      const auto [first, last] = std::equal_range(sides.begin(), sides.end(), side);
      std::for_each(first, last, [&](const Side& other) { pending.push_back(other.cell); });
    }
  }
  for (const std::size_t cell : interior) {
    if (exterior[cell]) refuse_outline();
  }
  return exterior;
}

/// A thin solid is nearly all boundary, so its exterior costs many times what it does itself.
void require_affordable(const Grading& grading, const Outline& outline, double own_vertices) {
  constexpr double quickly_meshed = 50'000;
  constexpr double most_growth = 5;
  const double expected = expected_vertices(grading, outline);
  if (expected < std::max(quickly_meshed, most_growth * own_vertices)) return;
  throw InputError("the mesh is too thin for the extension: its exterior would have about " +
                   std::to_string(std::lround(expected / own_vertices)) +
                   " times its vertices. Use the default boundary treatment, limited, which suits "
                   "thin domains, or a coarser mesh");
}

Addition mesh_exterior(const Outline& outline, double nu, PetscInt own_vertices) {
  const Grading grading(outline, nu);
  const double finest = *std::min_element(outline.spacings.begin(), outline.spacings.end());
  if (outline.space_dimension > 1 && grading.box().diagonal() > 1e7 * finest) {
    throw InputError(
        "the range is too long, beside the smallest boundary facet, for an exterior "
        "mesh; shorten it, or choose another boundary treatment");
  }
  if (outline.space_dimension == 3 && outline.thin_parts == ThinParts::allowed_for)
    require_affordable(grading, outline, static_cast<double>(own_vertices));
  Cells box = mesh_box_around(outline, grading);
  put_outline_first(outline, box);
  const std::vector<bool> exterior = exterior_cells(outline, box);

  Addition addition{{box.dimension, box.dimension, outline.originals, {}}, outline.indices};
  std::vector<PetscInt> places(box.points.size(), no_vertex);
  std::iota(places.begin(), places.begin() + count_of(outline.points), 0);
  for (std::size_t cell = 0; cell < box.cells.size(); ++cell) {
    // Gmsh can leave a flat cell between four boundary vertices in one plane.
    const Simplex simplex = box.simplex(box.cells[cell]);
    if (!exterior[cell] || simplex.size() < 1e-3 * simplex.longest_edge()) continue;
    for (const PetscInt vertex : box.cells[cell]) {
      if (vertex == no_vertex || places[vertex] != no_vertex) continue;
      places[vertex] = count_of(addition.points);
      addition.points.push_back(outline.to_mesh(box.points[vertex]));
    }
    addition.cells.push_back(renumbered(box.cells[cell], places));
  }
  return addition;
}

/// Coordinates in the line or plane of a mesh that lies in a larger space; for any other, its own.
class Frame {
 public:
  Frame(const Mesh& mesh, const std::vector<OutlineFacet>& facets) {
    if (mesh.dimension == mesh.space_dimension || facets.empty()) return;
    origin_ = facets.front().inside;
    axes_ = {};
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      Point longest{};
      for (const OutlineFacet& facet : facets) {
        const Point rest = facet.simplex.corners[0] - out_of(into(facet.simplex.corners[0]));
        if (norm(rest) > norm(longest)) longest = rest;
      }
      axes_[axis] = unit(longest);
    }
  }

  Point into(const Point& point) const { return axes_ * (point - origin_); }
  Tensor tensor_into(const Tensor& theta) const {
    Tensor result = identity_tensor;
    if (theta == identity_tensor) return result;
    for (int i = 0; i < 3 && axes_[i] != Point{}; ++i) result[i] = axes_ * (theta * axes_[i]);
    return result;
  }
  Point out_of(const Point& point) const { return origin_ + transpose(axes_) * point; }

  /// Collective.
  bool holds(const Mesh& mesh) const {
    const auto is_off = [&](const Point& point) {
      return !(norm(out_of(into(point)) - point) < 1e-6 * mesh.box().diagonal());
    };
    return !any_rank(mesh.comm(), std::any_of(mesh.points.begin(), mesh.points.end(), is_off));
  }

 private:
  Point origin_{};
  Tensor axes_ = identity_tensor;
};

/// Collective. A plane for a mesh on the globe, if it lies within a hemisphere.
std::optional<Stereographic> projection_for(const Mesh& mesh,
                                            const std::vector<OutlineFacet>& facets) {
  if (mesh.dimension != 2 || !lies_on_globe(mesh)) return std::nullopt;
  Point centre{};
  for (const OutlineFacet& facet : facets)
    centre = centre + facet.simplex.measure() * facet.simplex.centroid();
  const auto is_near = [&](const Point& point) { return dot(point, centre) > 0; };
  if (!any_rank(mesh.comm(), !std::all_of(mesh.points.begin(), mesh.points.end(), is_near)))
    return Stereographic(centre);
  throw InputError(
      "on the globe, the extension needs a mesh within a hemisphere; choose another boundary "
      "treatment, or mesh a larger domain yourself and name its inner region");
}

/// The facet in the plane, where the range is magnified like any other length.
void project(const Stereographic& projection, OutlineFacet& facet) {
  const Tensor axes = projection.axes_at(facet.inside);
  const Tensor theta = std::exchange(facet.theta, identity_tensor);
  for (int i = 0; i < 2; ++i)
    facet.theta[i] = {dot(axes[0], theta * axes[i]), dot(axes[1], theta * axes[i]), 0};
  facet.inside = projection.to_plane(facet.inside);
  facet.kappa /= Stereographic::magnification(facet.inside);
  for (int i = 0; i < 2; ++i)
    facet.simplex.corners[i] = projection.to_plane(facet.simplex.corners[i]);
}

template <class Value>
PerCell<Value> continued(const PerCell<Value>& inside,
                         const std::vector<const OutlineFacet*>& nearest,
                         Value OutlineFacet::*member) {
  if (!inside.varies()) return inside;
  std::vector<Value> values = inside.stored();
  for (const OutlineFacet* facet : nearest) values.push_back(facet->*member);
  return PerCell<Value>(std::move(values));
}

/// For each cell from `first` on.
std::vector<const OutlineFacet*> nearest_facets(const Mesh& mesh, std::size_t first,
                                                const std::vector<OutlineFacet>& facets) {
  std::vector<Point> centroids(facets.size());
  for (std::size_t i = 0; i < facets.size(); ++i) centroids[i] = facets[i].simplex.centroid();
  std::vector<const OutlineFacet*> nearest;
  for (std::size_t cell = first; cell < mesh.cells.size(); ++cell) {
    const Point point = mesh.simplex(mesh.cells[cell]).centroid();
    double least = Box::far;
    nearest.push_back(nullptr);
    for (std::size_t i = 0; i < centroids.size(); ++i) {
      const double squared = dot(centroids[i] - point, centroids[i] - point);
      if (squared >= least) continue;
      least = squared;
      nearest.back() = &facets[i];
    }
  }
  return nearest;
}

}  // namespace

/// On the first rank.
struct MeshedExterior {
  bool is_for(const std::vector<OutlineFacet>& others, double other_nu, ThinParts thin) const {
    const auto same_coefficients = [](const OutlineFacet& a, const OutlineFacet& b) {
      return a.kappa == b.kappa && a.theta == b.theta;
    };
    return nu == other_nu && thin_parts == thin &&
           std::equal(facets.begin(), facets.end(), others.begin(), others.end(),
                      same_coefficients);
  }

  std::vector<OutlineFacet> facets;
  double nu;
  ThinParts thin_parts;
  Addition addition;
};

Extension extend(const Mesh& mesh, const Coefficients& coefficients, double nu,
                 std::optional<double> meshing_kappa, ThinParts thin_parts,
                 std::shared_ptr<const MeshedExterior>& latest) {
  const std::vector<OutlineFacet> facets = gather_outline(mesh, coefficients);
  const Frame frame(mesh, facets);
  const std::optional<Stereographic> projection = projection_for(mesh, facets);
  if (facets.empty() || (!projection && !frame.holds(mesh)) || is_periodic(mesh)) {
    throw InputError(
        "a curved, closed or periodic mesh cannot be extended; choose another boundary treatment, "
        "or mesh a larger domain yourself and name its inner region");
  }
  refuse_hanging_nodes(mesh.comm(), mesh,
                       "so it has no outline to extend; choose another boundary treatment");
  Addition addition;
  on_first_rank(mesh.comm(), [&] {
    std::vector<OutlineFacet> meshed = facets;
    for (OutlineFacet& facet : meshed) {
      facet.kappa = meshing_kappa.value_or(facet.kappa);
      if (projection) {
        project(*projection, facet);
        continue;
      }
      facet.inside = frame.into(facet.inside);
      facet.theta = frame.tensor_into(facet.theta);
      for (Point& corner : facet.simplex.corners) corner = frame.into(corner);
    }
    if (!latest || !latest->is_for(meshed, nu, thin_parts)) {
      latest = std::make_shared<MeshedExterior>(
          MeshedExterior{meshed, nu, thin_parts,
                         mesh_exterior(Outline(meshed, thin_parts), nu, mesh.total_vertices())});
    }
    addition = latest->addition;
    addition.space_dimension = mesh.space_dimension;
    for (Point& point : addition.points)
      point = projection ? projection->to_globe(point) : frame.out_of(point);
  });
  Extension extension{enlarged(mesh, addition), coefficients};
  if (coefficients.vary()) {
    const auto nearest = nearest_facets(extension.mesh, mesh.cells.size(), facets);
    extension.coefficients = {continued(coefficients.kappa, nearest, &OutlineFacet::kappa),
                              continued(coefficients.theta, nearest, &OutlineFacet::theta)};
  }
  return extension;
}

}  // namespace whittle
