#include "mesh/conformity.hpp"

#include <unordered_map>

#include "mesh/merging.hpp"
#include "mesh/pairing.hpp"
#include "mesh/point_tree.hpp"
#include "mesh/polytopes.hpp"
#include "mesh/projection.hpp"
#include "petsc/communication.hpp"
#include "support/hash.hpp"

namespace whittle {
namespace {

/// A side of a given cell, uncut.
struct Face {
  Corners corners;
  std::size_t cell;
};

struct Vertex {
  std::int64_t name;
  Point point;
};

/// Each vertex's order; a periodic image goes by its original's.
std::vector<PetscInt> joined_orders(const MeshData& piece) {
  std::unordered_map<std::int64_t, std::int64_t> original_of;
  for (const auto& [image, original] : piece.periodic) original_of[image] = original;
  std::vector<PetscInt> orders(piece.names.size());
  std::transform(piece.names.begin(), piece.names.end(), orders.begin(), [&](const auto& name) {
    const auto found = original_of.find(name.order);
    return found != original_of.end() ? found->second : name.order;
  });
  return orders;
}

/// Whether each vertex is in a face that has no partner on this rank. A face's hash is XORed into
/// its vertices, so that partners cancel without being sorted.
std::vector<std::uint64_t> unpaired_marks(const Cells& piece) {
  std::vector<std::uint64_t> marks(piece.points.size(), 0);
  for (std::size_t cell = 0; cell < piece.given_count(); ++cell) {
    for_each_face(piece.dimension, piece.given(cell), [&](const Corners& face) {
      std::uint64_t sum = 0;
      for (const PetscInt vertex : face) sum += scramble(vertex);
      const std::uint64_t hash = scramble(sum);
      for (const PetscInt vertex : face) {
        if (vertex != no_vertex) marks[vertex] ^= hash;
      }
    });
  }
  return marks;
}

/// Collective. The faces that belong to only one cell of the whole mesh.
std::vector<Face> free_faces(MPI_Comm comm, const Cells& piece,
                             const std::vector<PetscInt>& orders) {
  const std::vector<std::uint64_t> marks = unpaired_marks(piece);
  const auto is_marked = [&](PetscInt vertex) { return vertex != no_vertex && marks[vertex] != 0; };
  const int size = size_of(comm);
  std::vector<Face> candidates;
  std::vector<Corners> keys;
  std::vector<int> rendezvous_ranks;
  for (std::size_t cell = 0; cell < piece.given_count(); ++cell) {
    const Polytope corners = piece.given(cell);
    if (std::none_of(corners.begin(), corners.end(), is_marked)) continue;
    for_each_face(piece.dimension, corners, [&](const Corners& face) {
      if (!std::all_of(face.begin(), face.begin() + corner_count(face), is_marked)) return;
      candidates.push_back({face, cell});
      keys.push_back(sorted(renumbered(face, orders)));
      rendezvous_ranks.push_back(static_cast<int>(keys.back()[0] % size));
    });
  }
  const std::vector<int> counts = occurrences_of(comm, keys, rendezvous_ranks);
  std::vector<Face> faces;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    if (counts[i] == 1) faces.push_back(candidates[i]);
  }
  return faces;
}

/// Collective. The corners of all ranks' free faces that lie among this rank's.
std::vector<Vertex> vertices_nearby(MPI_Comm comm, const Cells& piece,
                                    const std::vector<PetscInt>& orders,
                                    const std::vector<Face>& faces) {
  std::vector<bool> is_corner(piece.points.size(), false);
  for (const Face& face : faces) {
    for (int i = 0; i < corner_count(face.corners); ++i) is_corner[face.corners[i]] = true;
  }
  const Box own = piece.bounding_box();
  const std::vector<Box> boxes = gather_to_all(
      comm, std::vector{faces.empty() ? Box() : widened(own, same_place * own.diagonal())});
  std::vector<Vertex> vertices;
  std::vector<int> ranks;
  for (std::size_t vertex = 0; vertex < is_corner.size(); ++vertex) {
    for (std::size_t rank = 0; is_corner[vertex] && rank < boxes.size(); ++rank) {
      if (!holds(boxes[rank], piece.points[vertex])) continue;
      vertices.push_back({orders[vertex], piece.points[vertex]});
      ranks.push_back(static_cast<int>(rank));
    }
  }
  return AllToAll(comm, ranks).send(vertices);
}

double distance_to(const Cells& piece, const Corners& face, const Point& point) {
  return corner_count(face) == 4 ? reference_place(piece, as_polytope(face), point).distance
                                 : nearest_in(piece.simplex(face), point).distance;
}

/// Collective. Vertices may be listed more than once, and on several ranks.
VertexCount count_distinct(MPI_Comm comm, std::vector<Vertex> vertices) {
  const auto by_name = [](const Vertex& a, const Vertex& b) { return a.name < b.name; };
  const auto same = [](const Vertex& a, const Vertex& b) { return a.name == b.name; };
  const int size = size_of(comm);
  std::vector<int> ranks(vertices.size());
  for (std::size_t i = 0; i < ranks.size(); ++i)
    ranks[i] = static_cast<int>(vertices[i].name % size);
  vertices = AllToAll(comm, ranks).send(vertices);
  std::sort(vertices.begin(), vertices.end(), by_name);
  const std::int64_t own = std::unique(vertices.begin(), vertices.end(), same) - vertices.begin();
  vertices.resize(std::min<std::int64_t>(own, 1));
  vertices = gather_to_all(comm, vertices);
  if (vertices.empty()) return {};
  return {reduce(comm, own, MPI_SUM),
          std::min_element(vertices.begin(), vertices.end(), by_name)->point};
}

std::string describe_hanging(const VertexCount& hanging, int dimension) {
  return "the mesh has " + std::to_string(hanging.count) + " hanging nodes, the first at " +
         to_text(hanging.first, dimension);
}

}  // namespace

Nonconformity find_nonconformity(MPI_Comm comm, const MeshData& piece) {
  const std::vector<PetscInt> orders = joined_orders(piece);
  const std::vector<Face> faces = free_faces(comm, piece, orders);
  const std::vector<Vertex> nearby = vertices_nearby(comm, piece, orders, faces);
  std::vector<Point> points(nearby.size());
  std::transform(nearby.begin(), nearby.end(), points.begin(), std::mem_fn(&Vertex::point));
  const PointTree tree(points);

  std::vector<Vertex> on_seams;
  std::vector<Vertex> repeats;
  std::vector<Vertex> hanging;
  for (const Face& face : faces) {
    const Polytope cell = piece.given(face.cell);
    const Polytope own = renumbered(cell, orders);
    const double tolerance = same_place * shortest_edge(piece, cell);
    const auto examine = [&](std::size_t index) {
      const Vertex& vertex = nearby[index];
      if (std::count(own.begin(), own.end(), vertex.name) > 0) return;
      for (int i = 0; i < corner_count(face.corners); ++i) {
        if (norm(vertex.point - piece.points[face.corners[i]]) > tolerance) continue;
        on_seams.push_back(vertex);
        if (orders[face.corners[i]] < vertex.name) repeats.push_back(vertex);
        return;
      }
      if (distance_to(piece, face.corners, vertex.point) <= tolerance) hanging.push_back(vertex);
    };
    tree.for_each_in(widened(box_of(piece, as_polytope(face.corners)), tolerance), examine);
  }
  return {count_distinct(comm, on_seams), count_distinct(comm, repeats),
          count_distinct(comm, hanging)};
}

void warn_of_nonconformity(MPI_Comm comm, const MeshData& piece) {
  const auto [on_seams, repeats, hanging] = find_nonconformity(comm, piece);
  if (repeats.count > 0) {
    warn(comm, "the mesh has a seam, where " + std::to_string(on_seams.count) +
                   " vertices lie at " + std::to_string(on_seams.count - repeats.count) +
                   " places, the first " + to_text(on_seams.first, piece.space_dimension) +
                   ". It is taken for a crack, which the field does not cross; -merge_vertices "
                   "joins its sides");
  }
  if (hanging.count > 0) {
    warn(comm, describe_hanging(hanging, piece.space_dimension) +
                   ". The field jumps at them, and its variance and correlation are wrong nearby; "
                   "mesh again with cells that meet at their corners");
  }
}

void refuse_hanging_nodes(MPI_Comm comm, const MeshData& piece, const std::string& consequence) {
  const VertexCount hanging = find_nonconformity(comm, piece).hanging;
  if (hanging.count > 0)
    throw InputError(describe_hanging(hanging, piece.space_dimension) + ", " + consequence);
}

}  // namespace whittle
