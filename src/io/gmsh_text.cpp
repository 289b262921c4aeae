#include "io/gmsh_text.hpp"

namespace whittle {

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
  constexpr std::array<int, 4> simplex_types{15, 1, 2, 4};
  std::ostringstream file = exact_stream();
  file << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n";
  if (!mesh.groups.empty()) {
    file << "$PhysicalNames\n" << mesh.groups.size() << '\n';
    for (const Group& group : mesh.groups)
      file << group.dimension << ' ' << group.number << " \"" << group.name << "\"\n";
    file << "$EndPhysicalNames\n";
  }
  file << "$Nodes\n" << mesh.points.size() << '\n';
  std::size_t tag = 0;
  for (const Point& point : mesh.points)
    file << ++tag << ' ' << point[0] << ' ' << point[1] << ' ' << point[2] << '\n';

  const std::vector<Group> groups =
      mesh.groups.empty() ? std::vector<Group>{{"", 0, mesh.dimension, mesh.cells}} : mesh.groups;
  std::size_t count = 0;
  for (const Group& group : groups) count += group.members.size();
  file << "$EndNodes\n$Elements\n" << count << '\n';
  tag = 0;
  for (const Group& group : groups) {
    for (const Corners& member : group.members) {
      file << ++tag << ' ' << simplex_types[group.dimension] << " 2 " << group.number << ' '
           << std::max(group.number, 1);
      for (int corner = 0; corner <= group.dimension; ++corner) file << ' ' << member[corner] + 1;
      file << '\n';
    }
  }
  file << "$EndElements\n";
  return file.str();
}

}  // namespace whittle
