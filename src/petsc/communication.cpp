#include "petsc/communication.hpp"

namespace whittle {

// PetscSFGather(), which must first count what each rank will get, takes 6 to 10 times as long.
AllToAll::AllToAll(MPI_Comm comm, const std::vector<int>& destinations)
    : comm_(comm), sent_(size_of(comm)), received_(size_of(comm)) {
  for (const int destination : destinations) ++sent_[destination];
  check_mpi(MPI_Alltoall(sent_.data(), 1, MPI_INT, received_.data(), 1, MPI_INT, comm));
  std::vector<int> next = starts_of(sent_);
  slots_.reserve(destinations.size());
  for (const int destination : destinations) slots_.push_back(next[destination]++);
}

}  // namespace whittle
