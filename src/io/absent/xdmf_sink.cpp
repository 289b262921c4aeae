#include "io/absent/absent.hpp"
#include "io/output/sink.hpp"

namespace whittle {

std::unique_ptr<Sink> make_xdmf_sink(MPI_Comm /*comm*/, const std::string& path) {
  refuse_absent("writing the XDMF file " + quote_path(path), "HDF5");
}

}  // namespace whittle
