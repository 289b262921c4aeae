#include "mesh/cell_order.hpp"

#include "mesh/names.hpp"

namespace whittle {

std::vector<std::int64_t> cell_orders_of(const Mesh& mesh) {
  if (!any_rank(mesh.comm(), mesh.cell_orders.size() != mesh.given_count()))
    return mesh.cell_orders;
  std::vector<SortKey> keys(mesh.given_count());
  for (std::size_t index = 0; index < keys.size(); ++index) {
    const Polytope cell = mesh.given(index);
    keys[index].position = sort_position(mesh.centroid(cell) - mesh.box().low);
    // The vertices tell apart cells at one place, as in two sheets that lie on each other.
    for (int corner = 0; corner < corner_count(cell); ++corner)
      keys[index].tie_break += static_cast<double>(mesh.names[cell[corner]].order);
  }
  return sorted_places(mesh.comm(), keys);
}

}  // namespace whittle
