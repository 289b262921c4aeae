#include "io/absent/absent.hpp"
#include "io/formats/formats.hpp"
#include "io/formats/xdmf_share.hpp"

namespace whittle {

std::vector<Piece> read_xdmf(const std::string& path, Contents /*contents*/) {
  refuse_absent("reading the XDMF file " + quote_path(path), "HDF5 with pugixml");
}

std::vector<std::string> files_of_xdmf(const std::string& path) {
  refuse_absent("reading the XDMF file " + quote_path(path), "HDF5 with pugixml");
}

// These find nothing, so that the caller goes on to read_xdmf().

std::optional<MeshData> read_xdmf_piece(MPI_Comm /*comm*/, const std::string& /*path*/,
                                        bool /*with_labels*/) {
  return std::nullopt;
}

std::optional<XdmfRun> read_xdmf_run(MPI_Comm /*comm*/, const std::string& /*path*/,
                                     const std::string& /*name*/) {
  return std::nullopt;
}

}  // namespace whittle
