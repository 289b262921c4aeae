#include "mesh/pairing.hpp"

#include "petsc/communication.hpp"
#include "petsc/sorting.hpp"

namespace whittle {

std::vector<int> occurrences_of(MPI_Comm comm, const std::vector<Corners>& facets,
                                const std::vector<int>& rendezvous_ranks) {
  const AllToAll exchange(comm, rendezvous_ranks);
  const std::vector<Corners> keys = exchange.send(facets);
  const std::vector<PetscInt> sequence = sequence_of(keys);
  std::vector<int> counts(keys.size());
  for (std::size_t first = 0, last = 0; first < keys.size(); first = last) {
    while (last < keys.size() && keys[sequence[last]] == keys[sequence[first]]) ++last;
    for (std::size_t i = first; i < last; ++i) counts[sequence[i]] = static_cast<int>(last - first);
  }
  return exchange.reply(counts);
}

}  // namespace whittle
