// Putting things in order, on one rank or across all of them.
#pragma once

#include <petscsys.h>

#include <algorithm>
#include <cstdint>
#include <functional>
#include <numeric>
#include <vector>

namespace whittle {

/// The indices of some keys, in the keys' order. Equal keys keep theirs.
template <class Key, class Order = std::less<>>
std::vector<PetscInt> sequence_of(const std::vector<Key>& keys, Order precedes = {}) {
  std::vector<PetscInt> sequence(keys.size());
  std::iota(sequence.begin(), sequence.end(), 0);
  std::stable_sort(sequence.begin(), sequence.end(),
                   [&](PetscInt a, PetscInt b) { return precedes(keys[a], keys[b]); });
  return sequence;
}

struct SortKey {
  double position = 0;
  double tie_break = 0;

  bool operator<(const SortKey& other) const {
    return position != other.position ? position < other.position : tie_break < other.tie_break;
  }
};

/// Collective. A rank for each key, such that the ranks get runs of similar length, in order.
std::vector<int> sorting_ranks(MPI_Comm comm, const std::vector<SortKey>& keys);

/// Collective. Each key's place in the sorted list of everyone's keys.
std::vector<std::int64_t> sorted_places(MPI_Comm comm, const std::vector<SortKey>& keys);

}  // namespace whittle
