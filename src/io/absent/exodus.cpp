#include "io/absent/absent.hpp"
#include "io/formats/formats.hpp"

namespace whittle {

MeshData read_exodus(const std::string& path) {
  refuse_absent("reading the ExodusII file " + quote_path(path), "netCDF");
}

}  // namespace whittle
