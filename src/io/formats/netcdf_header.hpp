#pragma once

#include <string>

namespace whittle {

/// The netCDF library allocates whatever a classic file's header claims, so this walks the header
/// first. A count that the file cannot hold is an InputError. Other formats pass.
void require_sound_netcdf_header(const std::string& path);

}  // namespace whittle
