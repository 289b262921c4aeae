#pragma once

#include <algorithm>

#include "petsc/communication.hpp"

namespace whittle {

/// Looks up some entries of a list of which each rank, in order, holds a run.
class Directory {
 public:
  /// Collective. The wanted entries count over the whole list, and must lie in it.
  Directory(MPI_Comm comm, std::size_t own_count, const std::vector<PetscInt>& wanted)
      : starts_(
            gather_to_all(comm, std::vector{sum_before(comm, static_cast<PetscInt>(own_count))})),
        delivery_(comm, holders_of(wanted)),
        asked_(delivery_.send(wanted)) {
    const PetscInt first = starts_[rank_of(comm)];
    for (PetscInt& entry : asked_) entry -= first;
  }

  /// The places in this rank's run that any rank wants, perhaps more than once.
  const std::vector<PetscInt>& asked() const { return asked_; }

  /// Collective. From this rank's run, the wanted entries.
  template <class Record>
  std::vector<Record> look_up(const std::vector<Record>& own) const {
    std::vector<Record> answers(asked_.size());
    for (std::size_t i = 0; i < answers.size(); ++i) answers[i] = own[asked_[i]];
    return delivery_.reply(answers);
  }

 private:
  std::vector<int> holders_of(const std::vector<PetscInt>& wanted) const {
    std::vector<int> holders(wanted.size());
    std::transform(wanted.begin(), wanted.end(), holders.begin(), [&](PetscInt entry) {
      return std::upper_bound(starts_.begin(), starts_.end(), entry) - starts_.begin() - 1;
    });
    return holders;
  }

  std::vector<PetscInt> starts_;
  Delivery delivery_;
  std::vector<PetscInt> asked_;
};

}  // namespace whittle
