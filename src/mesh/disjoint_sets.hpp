#pragma once

#include <petscsys.h>

#include <algorithm>
#include <numeric>
#include <vector>

namespace whittle {

/// Vertices joined into sets, each of which is known by its first member.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t count) : earlier_(count) {
    std::iota(earlier_.begin(), earlier_.end(), 0);
  }

  void join(PetscInt a, PetscInt b) {
    a = first_of(a);
    b = first_of(b);
    earlier_[std::max(a, b)] = std::min(a, b);
  }

  /// For each vertex, the first of its set.
  std::vector<PetscInt> firsts() && {
    for (PetscInt& earlier : earlier_) earlier = earlier_[earlier];
    return std::move(earlier_);
  }

 private:
  PetscInt first_of(PetscInt member) {
    while (earlier_[member] != member) member = earlier_[member] = earlier_[earlier_[member]];
    return member;
  }

  std::vector<PetscInt> earlier_;
};

}  // namespace whittle
