#include "io/formats/formats.hpp"

#include <map>

#include "io/files.hpp"
#include "petsc/error.hpp"

namespace whittle {

MeshData read_mesh_file(const std::string& path) {
  if (!file_exists(path)) {
    throw InputError("there is no mesh file " + quote_path(path) +
                     "; give a .msh, .xdmf, .vtu, .xml or .exo file, or "
                     "interval:N, square:N, parallelogram:N or cube:N");
  }
  if (auto pieces = read_pieces(path, Contents::mesh)) return joined_mesh(path, std::move(*pieces));
  const std::map<std::string, MeshData (*)(const std::string&)> readers{
      {".xml", &read_dolfin_xml}, {".gz", &read_dolfin_xml}, {".exo", &read_exodus},
      {".e", &read_exodus},       {".ex2", &read_exodus},    {".exii", &read_exodus},
      {".g", &read_exodus},       {".gen", &read_exodus}};
  const auto reader = readers.find(extension_of(path));
  return (reader != readers.end() ? reader->second : &read_gmsh)(path);
}

std::optional<std::vector<Piece>> read_pieces(const std::string& path, Contents contents) {
  if (is_xdmf(path)) return read_xdmf(path, contents);
  if (is_vtu(path)) return read_vtu(path, contents);
  return std::nullopt;
}

std::vector<std::string> files_of_input(const std::string& path) {
  std::vector<std::string> paths;
  if (is_xdmf(path) && file_exists(path)) paths = files_of_xdmf(path);
  if (extension_of(path) == ".pvtu" && file_exists(path)) paths = piece_files_of_pvtu(path);
  paths.push_back(path);
  return paths;
}

}  // namespace whittle
