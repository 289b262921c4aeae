#include "petsc/sorting.hpp"

#include "petsc/communication.hpp"
#include "support/hash.hpp"

namespace whittle {

// A sample sort: each rank offers keys in proportion to how many it has.
std::vector<int> sorting_ranks(MPI_Comm comm, const std::vector<SortKey>& keys) {
  constexpr std::int64_t samples_per_rank = 256;
  const int size = size_of(comm);
  const auto count = static_cast<std::int64_t>(keys.size());
  const std::int64_t total = reduce(comm, count, MPI_SUM);
  std::vector<SortKey> samples(count > 0 ? 1 + samples_per_rank * size * count / total : 0);
  for (std::size_t i = 0; i < samples.size(); ++i) samples[i] = keys[scramble(i) % keys.size()];
  samples = gather_to_all(comm, samples);
  std::sort(samples.begin(), samples.end());

  std::vector<SortKey> cuts;
  for (int rank = 1; rank < size && total > 0; ++rank)
    cuts.push_back(samples[share_start(samples.size(), rank, size)]);
  std::vector<int> ranks(keys.size());
  std::transform(keys.begin(), keys.end(), ranks.begin(), [&](const SortKey& key) {
    return std::upper_bound(cuts.begin(), cuts.end(), key) - cuts.begin();
  });
  return ranks;
}

std::vector<std::int64_t> sorted_places(MPI_Comm comm, const std::vector<SortKey>& keys) {
  const AllToAll exchange(comm, sorting_ranks(comm, keys));
  const std::vector<PetscInt> sequence = sequence_of(exchange.send(keys));
  std::vector<std::int64_t> places(sequence.size());
  std::int64_t next = sum_before(comm, static_cast<std::int64_t>(sequence.size()));
  for (const PetscInt item : sequence) places[item] = next++;
  return exchange.reply(places);
}

}  // namespace whittle
