#include "io/formats/formats.hpp"

#include <map>

#include "io/files.hpp"
#include "io/formats/xdmf_file.hpp"
#include "petsc/error.hpp"

namespace whittle {

MeshData read_mesh_file(const std::string& path) {
  if (!file_exists(path)) {
    throw InputError("there is no mesh file " + quote_path(path) +
                     "; give a .msh, .xdmf, .vtu, .xml or .exo file, or "
                     "interval:N, square:N, parallelogram:N or cube:N");
  }
  const std::map<std::string, MeshData (*)(const std::string&)> readers{
      {".xdmf", &read_xdmf},      {".xmf", &read_xdmf},      {".vtu", &read_vtu},
      {".xml", &read_dolfin_xml}, {".gz", &read_dolfin_xml}, {".exo", &read_exodus},
      {".e", &read_exodus},       {".ex2", &read_exodus},    {".g", &read_exodus},
      {".gen", &read_exodus}};
  const auto reader = readers.find(extension_of(path));
  return (reader != readers.end() ? reader->second : &read_gmsh)(path);
}

std::vector<std::string> files_of_input(const std::string& path) {
  std::vector<std::string> paths;
  if (is_xdmf(path) && file_exists(path)) paths = XdmfFile(path).heavy_files();
  paths.push_back(path);
  return paths;
}

}  // namespace whittle
