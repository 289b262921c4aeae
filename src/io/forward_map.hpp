#pragma once

#include <petscmat.h>

#include "io/data_file.hpp"
#include "whittle/handle.hpp"

namespace whittle {

/// Collective. The file has a row for each row of the data, and a column for each unknown; `order`
/// has those of this rank's unknowns. The result has the rows of the complete measurements.
Handle<Mat> read_forward(MPI_Comm comm, const std::vector<PetscInt>& order, const std::string& path,
                         const Measurements& data);

}  // namespace whittle
