#include "petsc/index_lookup.hpp"

#include "petsc/objects.hpp"

namespace whittle {

IndexLookup::IndexLookup(MPI_Comm comm, std::size_t own_count, const std::vector<PetscInt>& wanted)
    : own_count_(own_count), wanted_count_(wanted.size()) {
  check(PetscSFCreate(comm, forest_.put()));
  PetscLayout layout = nullptr;
  check(
      PetscLayoutCreateFromSizes(comm, static_cast<PetscInt>(own_count), PETSC_DECIDE, 1, &layout));
  const PetscErrorCode code = PetscSFSetGraphLayout(forest_, layout, count_of(wanted), nullptr,
                                                    PETSC_COPY_VALUES, wanted.data());
  check(PetscLayoutDestroy(&layout));
  check(code);
}

std::vector<bool> IndexLookup::in_demand() const {
  const PetscInt* demand = nullptr;
  check(PetscSFComputeDegreeBegin(forest_, &demand));
  check(PetscSFComputeDegreeEnd(forest_, &demand));
  std::vector<bool> is_wanted(demand, demand + own_count_);
  return is_wanted;
}

}  // namespace whittle
