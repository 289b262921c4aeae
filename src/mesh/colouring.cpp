// The colour is the place in a k-d ordering whose blocks of 2^k vertices are compact. The ranks
// cut the mesh into boxes together, and each box is ordered on one rank.
#include "mesh/colouring.hpp"

#include "petsc/objects.hpp"

namespace whittle {
namespace {

constexpr std::ptrdiff_t colour_count = std::ptrdiff_t{1} << colour_bits;

struct Vertex {
  Point position;  ///< From the corner of the mesh's box.
  std::int64_t order;
  int box;
  PetscInt arrival;
};
using Iterator = std::vector<Vertex>::iterator;

/// Halves every box that holds too many vertices, and tells whether there was one.
bool split_boxes(MPI_Comm comm, std::vector<Vertex>& vertices, int& box_count) {
  constexpr double most_vertices = 16 * colour_count;
  std::vector<double> counts(box_count, 0.0);
  std::vector<double> bounds(std::size_t{6} * box_count,
                             -Box::far);  // Minus the low corner, then the high.
  for (const Vertex& vertex : vertices) {
    ++counts[vertex.box];
    double* own = &bounds[std::size_t{6} * vertex.box];
    for (int i = 0; i < 6; ++i)
      own[i] = std::max(own[i], i < 3 ? -vertex.position[i] : vertex.position[i - 3]);
  }
  reduce_each(comm, counts, MPI_SUM);
  reduce_each(comm, bounds, MPI_MAX);

  struct Cut {
    int axis = 0;
    double place = Box::far;
    int upper_box = 0;
  };
  std::vector<Cut> cuts(box_count);
  for (std::size_t i = 0; i < cuts.size(); ++i) {
    const double* own = &bounds[6 * i];
    const Box box{{-own[0], -own[1], -own[2]}, {own[3], own[4], own[5]}};
    if (counts[i] <= most_vertices || box.diagonal() == 0) continue;
    const int axis = box.longest_axis();
    cuts[i] = {axis, box.low[axis] + 0.5013717 * box.extent()[axis], box_count++};
  }
  for (Vertex& vertex : vertices) {
    const Cut& cut = cuts[vertex.box];
    if (vertex.position[cut.axis] > cut.place) vertex.box = cut.upper_box;
  }
  return box_count > count_of(cuts);
}

void order_by_halving(Iterator first, Iterator last) {
  const std::ptrdiff_t count = last - first;
  if (count < 2) return;
  std::ptrdiff_t block = 1;
  while (2 * block < count && block < colour_count) block *= 2;
  const auto middle = first + std::max<std::ptrdiff_t>((count + block) / (2 * block), 1) * block;

  Box box;
  std::for_each(first, last, [&](const Vertex& vertex) { box.include(vertex.position); });
  Point direction{1.1371e-4, 1.7093e-6, 2.3117e-8};  // Tilted, so that a grid has no ties.
  direction[box.longest_axis()] = 1;
  std::nth_element(first, middle, last, [&](const Vertex& a, const Vertex& b) {
    return std::pair(dot(a.position, direction), a.order) <
           std::pair(dot(b.position, direction), b.order);
  });
  order_by_halving(first, middle);
  order_by_halving(middle, last);
}

}  // namespace

std::vector<int> colour_vertices(const Mesh& mesh) {
  std::vector<Vertex> vertices(mesh.owned_count());
  for (PetscInt i = 0; i < mesh.owned_count(); ++i)
    vertices[i] = {mesh.points[i] - mesh.box().low, mesh.names[i].order, 0, 0};
  for (int box_count = 1; split_boxes(mesh.comm(), vertices, box_count);) {
  }

  const int ranks = size_of(mesh.comm());
  std::vector<int> destinations(vertices.size());
  for (std::size_t i = 0; i < vertices.size(); ++i) destinations[i] = vertices[i].box % ranks;
  const Delivery delivery(mesh.comm(), destinations);
  vertices = delivery.send(vertices);
  for (PetscInt i = 0; i < count_of(vertices); ++i) vertices[i].arrival = i;

  const auto by_box = [](const Vertex& a, const Vertex& b) { return a.box < b.box; };
  std::sort(vertices.begin(), vertices.end(), by_box);
  std::vector<int> colours(vertices.size());
  for (auto first = vertices.begin(); first != vertices.end();) {
    const auto last = std::upper_bound(first, vertices.end(), *first, by_box);
    order_by_halving(first, last);
    for (int place = 0; first != last; ++first, ++place)
      colours[first->arrival] = place % colour_count;
  }
  return delivery.reply(colours);
}

}  // namespace whittle
