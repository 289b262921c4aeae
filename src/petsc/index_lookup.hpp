#pragma once

#include <petscsf.h>

#include "petsc/communication.hpp"
#include "whittle/handle.hpp"

namespace whittle {

/// Looks up some entries of a list of which each rank, in order, holds a run. It is a PetscSF whose
/// roots are the list, and whose leaves are the wanted entries.
class IndexLookup {
 public:
  /// Collective. The wanted entries count over the whole list, and must lie in it.
  IndexLookup(MPI_Comm comm, std::size_t own_count, const std::vector<PetscInt>& wanted);

  /// Collective. Whether any rank wants each entry of this rank's run.
  std::vector<bool> in_demand() const;

  /// Collective. From this rank's run, the wanted entries.
  template <class Record>
  std::vector<Record> look_up(const std::vector<Record>& own) const {
    std::vector<Record> found(wanted_count_);
    const RecordType<Record> type;
    check(PetscSFBcastBegin(forest_, type, own.data(), found.data(), MPI_REPLACE));
    check(PetscSFBcastEnd(forest_, type, own.data(), found.data(), MPI_REPLACE));
    return found;
  }

 private:
  std::size_t own_count_;
  std::size_t wanted_count_;
  Handle<PetscSF> forest_;
};

}  // namespace whittle
