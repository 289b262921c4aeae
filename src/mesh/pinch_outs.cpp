#include "mesh/pinch_outs.hpp"

#include <map>
#include <optional>

#include "mesh/merging.hpp"
#include "mesh/polytopes.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

constexpr Polytope nothing{no_vertex, no_vertex, no_vertex, no_vertex,
                           no_vertex, no_vertex, no_vertex, no_vertex};

bool has_corner(const Polytope& cell, PetscInt vertex) {
  return std::find(cell.begin(), cell.end(), vertex) != cell.end();
}

/// Each corner once, where it first comes.
Polytope distinct(const Polytope& corners) {
  Polytope result = nothing;
  int count = 0;
  for (const PetscInt vertex : corners) {
    if (vertex != no_vertex && !has_corner(result, vertex)) result[count++] = vertex;
  }
  return result;
}

/// Whether a quadrilateral has met itself across a diagonal, and not along an edge.
bool is_folded(const Polytope& face) {
  return corner_count(distinct(face)) == 3 && corner_count(face) == 4 &&
         (face[0] == face[2] || face[1] == face[3]);
}

/// The prism with this triangle at one end and these faces.
Polytope prism_on(Polytope prism, const std::vector<Polytope>& faces) {
  const Polytope base = prism;
  for (const Polytope& face : faces) {
    for (int i = 0; i < 4 && corner_count(face) == 4; ++i) {
      const auto corner = std::find(base.begin(), base.end(), face[i]) - base.begin();
      for (const PetscInt next : {face[(i + 1) % 4], face[(i + 3) % 4]}) {
        if (corner < 3 && !has_corner(base, next)) prism[3 + corner] = next;
      }
    }
  }
  return prism;
}

/// What is left of a cell with repeated corners: `nothing` if it is flat, and no answer if it is a
/// solid of no usual shape.
std::optional<Polytope> true_shape(const Cells& mesh, const Polytope& cell) {
  const Polytope corners = distinct(cell);
  const int count = corner_count(corners);
  if (count <= mesh.dimension) return nothing;
  if (mesh.dimension == 2) {
    if (is_folded(cell)) refuse_twisted(mesh, cell);
    return corners;
  }

  std::vector<Polytope> faces;
  int sides = 0;
  for_each_face(3, cell, [&](const Corners& face) {
    if (is_folded(as_polytope(face))) refuse_twisted(mesh, cell);
    const Polytope rest = distinct(as_polytope(face));
    if (corner_count(rest) < 3) return;
    faces.push_back(rest);
    sides += corner_count(rest);
  });
  if (faces.size() <= 2) return nothing;
  if (count - sides / 2 + count_of(faces) != 2) refuse_twisted(mesh, cell);  // Euler's formula.
  std::sort(faces.begin(), faces.end(),
            [](const Polytope& a, const Polytope& b) { return corner_count(a) < corner_count(b); });
  if (count == 4) return corners;
  if (count == 5 && faces.size() == 5) {
    Polytope pyramid = faces.back();
    pyramid[4] = *std::find_if(corners.begin(), corners.end(),
                               [&](PetscInt vertex) { return !has_corner(pyramid, vertex); });
    return pyramid;
  }
  if (count == 6 && faces.size() == 5) {
    const Polytope prism = prism_on(faces.front(), faces);
    if (sorted(prism) == sorted(corners)) return prism;
  }
  return std::nullopt;
}

/// Reshapes cells one by one, and remembers what became of them and of their faces.
class Reshaper {
 public:
  explicit Reshaper(MeshData& mesh) : mesh_(mesh) {
    for (const VertexName& name : mesh.names) last_tag_ = std::max(last_tag_, name.tag);
  }

  Polytope reshaped(const Polytope& cell) {
    const std::optional<Polytope> shape = true_shape(mesh_, cell);
    return cells_[sorted(cell)] = shape ? *shape : with_images(cell);
  }

  void update(Group& group) const {
    std::vector<Polytope> members;
    for (Polytope member : group.members) {
      const auto& changes = group.dimension == mesh_.dimension ? cells_ : faces_;
      if (group.dimension < mesh_.dimension) member = distinct(member);
      const auto change = changes.find(sorted(member));
      if (change != changes.end()) member = change->second;
      if (corner_count(member) > group.dimension) members.push_back(member);
    }
    group.members = std::move(members);
  }

 private:
  /// A DMPlex needs a cell's corners to be different vertices.
  Polytope with_images(const Polytope& cell) {
    Polytope result = nothing;
    std::map<PetscInt, PetscInt> original_of{{no_vertex, no_vertex}};
    for (int i = 0; i < corner_count(cell); ++i) {
      result[i] = has_corner(result, cell[i]) ? add_image(cell[i]) : cell[i];
      original_of[result[i]] = cell[i];
    }
    for_each_face(3, result, [&](const Corners& face) {
      Polytope merged = as_polytope(face);
      for (PetscInt& vertex : merged) vertex = original_of[vertex];
      faces_[sorted(distinct(merged))] = as_polytope(face);
    });
    return result;
  }

  PetscInt add_image(PetscInt original) {
    const PetscInt image = count_of(mesh_.points);
    mesh_.points.push_back(mesh_.points[original]);
    mesh_.names.push_back({image, ++last_tag_});
    mesh_.periodic.push_back({image, original});
    return image;
  }

  MeshData& mesh_;
  std::int64_t last_tag_ = 0;
  std::map<Polytope, Polytope> cells_;
  std::map<Polytope, Polytope> faces_;
};

}  // namespace

PinchOuts reshape_collapsed_cells(MeshData& mesh) {
  if (!has_collapsed_edges(mesh)) return {};
  merge_collapsed_edges(mesh);
  PinchOuts counts;
  Reshaper reshaper(mesh);
  std::vector<Polytope> cells;
  std::vector<std::int64_t> orders;
  for (std::size_t index = 0; index < mesh.given_count(); ++index) {
    Polytope cell = mesh.given(index);
    if (distinct(cell) != cell) {
      cell = reshaper.reshaped(cell);
      ++(cell == nothing ? counts.dropped : counts.reshaped);
    }
    if (cell == nothing) continue;
    cells.push_back(cell);
    orders.push_back(mesh.cell_orders.empty() ? static_cast<std::int64_t>(index)
                                              : mesh.cell_orders[index]);
  }
  if (cells.empty()) refuse_twisted(mesh, mesh.given(0));
  mesh.set_given(std::move(cells));
  mesh.cell_orders = std::move(orders);
  for (Group& group : mesh.groups) reshaper.update(group);
  drop_unused_vertices(mesh);
  return counts;
}

}  // namespace whittle
