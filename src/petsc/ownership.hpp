#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "petsc/communication.hpp"

namespace whittle {

/// Which rank holds which of a distributed vector's entries.
class Ownership {
 public:
  Ownership() = default;

  /// Collective.
  Ownership(MPI_Comm comm, PetscInt local_count)
      : starts_(gather_to_all(comm, std::vector{local_count})) {
    starts_.insert(starts_.begin(), 0);
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  }

  PetscInt total() const { return starts_.back(); }
  PetscInt first_of(int rank) const { return starts_[rank]; }
  int owner_of(PetscInt index) const {
    return static_cast<int>(std::upper_bound(starts_.begin(), starts_.end(), index) -
                            starts_.begin()) -
           1;
  }

 private:
  std::vector<PetscInt> starts_;
};

/// Collective. The global indices of this rank's entries.
inline std::vector<PetscInt> global_indices(MPI_Comm comm, PetscInt local_count) {
  std::vector<PetscInt> indices(local_count);
  std::iota(indices.begin(), indices.end(), sum_before(comm, local_count));
  return indices;
}

}  // namespace whittle
