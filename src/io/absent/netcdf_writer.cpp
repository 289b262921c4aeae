#include "io/absent/absent.hpp"
#include "io/output/writer.hpp"

namespace whittle {

std::unique_ptr<Writer> make_netcdf_writer(const Writer::Task& task) {
  refuse_absent("writing the raster " + quote_path(task.file.path()), "netCDF");
}

}  // namespace whittle
