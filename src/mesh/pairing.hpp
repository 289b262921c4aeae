#pragma once

#include <vector>

#include "mesh/cells.hpp"

namespace whittle {

/// Collective. How often each of this rank's facets occurs on all ranks. A facet is its sorted
/// corners, by numbers that all ranks agree on, and is counted by the same rank wherever it
/// occurs.
std::vector<int> occurrences_of(MPI_Comm comm, const std::vector<Corners>& facets,
                                const std::vector<int>& rendezvous_ranks);

}  // namespace whittle
