#include "io/gmsh_text.hpp"

#include <set>

#include "io/formats/gmsh_elements.hpp"

namespace whittle {
namespace {

int type_of(int dimension, int corners) {
  for (int number = 1;; ++number) {
    const ElementType type = *gmsh_element_type(number);
    if (type.dimension == dimension && type.nodes == corners) return number;
  }
}

}  // namespace

std::ostringstream exact_stream() {
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  stream.precision(17);
  return stream;
}

void write_point(std::ostream& script, std::size_t tag, const Point& point) {
  script << "Point(" << tag << ") = {" << point[0] << ", " << point[1] << ", " << point[2]
         << "};\n";
}

std::string gmsh_file(const MeshData& mesh) {
  std::ostringstream file = exact_stream();
  file << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n";
  const auto named = std::count_if(mesh.groups.begin(), mesh.groups.end(),
                                   [](const Group& group) { return !group.name.empty(); });
  if (named > 0) {
    file << "$PhysicalNames\n" << named << '\n';
    for (const Group& group : mesh.groups)
      if (!group.name.empty())
        file << group.dimension << ' ' << group.number << " \"" << group.name << "\"\n";
    file << "$EndPhysicalNames\n";
  }
  file << "$Nodes\n" << mesh.points.size() << '\n';
  std::size_t tag = 0;
  for (const Point& point : mesh.points)
    file << ++tag << ' ' << point[0] << ' ' << point[1] << ' ' << point[2] << '\n';

  // Cells in no group make a group of their own.
  std::vector<Group> groups = mesh.groups;
  std::set<Polytope> grouped;
  for (const Group& group : groups) {
    if (group.dimension == mesh.dimension)
      grouped.insert(group.members.begin(), group.members.end());
  }
  Group& rest = groups.emplace_back(Group{"", 0, mesh.dimension, {}});
  for (const Polytope& cell : mesh.all_given()) {
    if (grouped.count(cell) == 0) rest.members.push_back(cell);
  }
  std::size_t count = 0;
  for (const Group& group : groups) count += group.members.size();
  file << "$EndNodes\n$Elements\n" << count << '\n';
  tag = 0;
  for (const Group& group : groups) {
    for (const Polytope& member : group.members) {
      file << ++tag << ' ' << type_of(group.dimension, corner_count(member)) << " 2 "
           << group.number << ' ' << std::max(group.number, 1);
      for (int corner = 0; corner < corner_count(member); ++corner)
        file << ' ' << member[corner] + 1;
      file << '\n';
    }
  }
  file << "$EndElements\n";
  if (mesh.periodic.empty()) return file.str();
  file << "$Periodic\n1\n" << mesh.dimension << " 1 1\n" << mesh.periodic.size() << '\n';
  for (const auto& [image, original] : mesh.periodic)
    file << image + 1 << ' ' << original + 1 << '\n';
  return file.str() + "$EndPeriodic\n";
}

}  // namespace whittle
