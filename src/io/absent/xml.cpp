#include "io/absent/absent.hpp"
#include "io/formats/formats.hpp"

namespace whittle {

MeshData read_dolfin_xml(const std::string& path) {
  refuse_absent("reading the DOLFIN XML file " + quote_path(path), "pugixml");
}

std::vector<Piece> read_vtu(const std::string& path, Contents /*contents*/) {
  refuse_absent("reading the VTU file " + quote_path(path), "pugixml");
}

std::vector<std::string> piece_files_of_pvtu(const std::string& path) {
  refuse_absent("reading the VTU file " + quote_path(path), "pugixml");
}

}  // namespace whittle
