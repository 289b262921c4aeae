// Typed wrappers of the few MPI collectives that are used directly.
#pragma once

#include <petscsys.h>

#include <climits>
#include <cstdint>
#include <numeric>
#include <type_traits>
#include <vector>

#include "petsc/error.hpp"

namespace whittle {

inline int rank_of(MPI_Comm comm) {
  int rank = 0;
  check_mpi(MPI_Comm_rank(comm, &rank));
  return rank;
}

inline int size_of(MPI_Comm comm) {
  int size = 0;
  check_mpi(MPI_Comm_size(comm, &size));
  return size;
}

/// Where part `part` starts when `total` items are cut into `parts` near-equal runs.
template <class Count>
Count share_start(Count total, int part, int parts) {
  return static_cast<Count>(static_cast<std::int64_t>(total) * part / parts);
}

template <class Number>
MPI_Datatype mpi_type() {
  static_assert(std::is_signed_v<Number> && (sizeof(Number) == 4 || sizeof(Number) == 8));
  if constexpr (std::is_same_v<Number, double>) return MPI_DOUBLE;
  return sizeof(Number) == 8 ? MPI_INT64_T : MPI_INT32_T;
}

template <class Number>
Number reduce(MPI_Comm comm, Number value, MPI_Op operation) {
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &value, 1, mpi_type<Number>(), operation, comm));
  return value;
}

template <class Range>
void reduce_each(MPI_Comm comm, Range& values, MPI_Op operation) {
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()),
                          mpi_type<std::decay_t<decltype(*values.data())>>(), operation, comm));
}

inline bool any_rank(MPI_Comm comm, bool condition) {
  return reduce(comm, condition ? 1 : 0, MPI_MAX) == 1;
}

/// The sum of `value` over the ranks before this one.
template <class Number>
Number sum_before(MPI_Comm comm, Number value) {
  Number through = 0;
  check_mpi(MPI_Scan(&value, &through, 1, mpi_type<Number>(), MPI_SUM, comm));
  return through - value;
}

/// An MPI type for a plain record or a run of them, so that counts are of records and not of bytes.
template <class Record>
class RecordType {
  static_assert(std::is_trivially_copyable_v<Record>);

 public:
  explicit RecordType(int repeats = 1) {
    check_mpi(MPI_Type_contiguous(repeats * static_cast<int>(sizeof(Record)), MPI_BYTE, &type_));
    check_mpi(MPI_Type_commit(&type_));
  }
  RecordType(const RecordType&) = delete;
  RecordType& operator=(const RecordType&) = delete;
  ~RecordType() { MPI_Type_free(&type_); }
  operator MPI_Datatype() const { return type_; }

 private:
  MPI_Datatype type_ = MPI_DATATYPE_NULL;
};

/// Each record merged with those in its place on the other ranks, by its member merge().
template <class Record>
void merge_each(MPI_Comm comm, std::vector<Record>& records) {
  const auto merge = [](void* others, void* sums, int* count, MPI_Datatype* /*type*/) {
    for (int i = 0; i < *count; ++i)
      static_cast<Record*>(sums)[i].merge(static_cast<const Record*>(others)[i]);
  };
  MPI_Op operation = MPI_OP_NULL;
  check_mpi(MPI_Op_create(merge, 1, &operation));
  const int code = MPI_Allreduce(MPI_IN_PLACE, records.data(), static_cast<int>(records.size()),
                                 RecordType<Record>(), operation, comm);
  MPI_Op_free(&operation);
  check_mpi(code);
}

inline int message_count(std::size_t count) {
  if (count > INT_MAX) throw Error("a message is too long for MPI; use more ranks");
  return static_cast<int>(count);
}

/// Where each run starts, followed by the total.
inline std::vector<int> starts_of(const std::vector<int>& counts) {
  std::vector<int> starts{0};
  for (const int count : counts)
    starts.push_back(message_count(std::size_t{0} + starts.back() + count));
  return starts;
}

template <class Record>
void broadcast(MPI_Comm comm, Record& record, int root = 0) {
  check_mpi(MPI_Bcast(&record, 1, RecordType<Record>(), root, comm));
}

template <class Range>
void broadcast_range(MPI_Comm comm, Range& range, int root = 0) {
  int count = message_count(range.size());
  broadcast(comm, count, root);
  range.resize(count);
  check_mpi(MPI_Bcast(range.data(), count, RecordType<typename Range::value_type>(), root, comm));
}

/// Everyone's records, in rank order, on every rank.
template <class Record>
std::vector<Record> gather_to_all(MPI_Comm comm, const std::vector<Record>& mine) {
  const int count = message_count(mine.size());
  std::vector<int> counts(size_of(comm));
  check_mpi(MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, comm));
  const std::vector<int> starts = starts_of(counts);
  std::vector<Record> all(starts.back());
  const RecordType<Record> type;
  check_mpi(MPI_Allgatherv(mine.data(), count, type, all.data(), counts.data(), starts.data(), type,
                           comm));
  return all;
}

/// Sends each item of a list to a rank of the sender's choice, and carries answers back. A PetscSF
/// would need each item's place on its receiver, which the sender does not know.
class AllToAll {
 public:
  /// Collective. Item i will go to rank `destinations[i]`.
  AllToAll(MPI_Comm comm, const std::vector<int>& destinations);

  /// Collective. The items that arrive here, by sender and then in the sender's order.
  template <class Record>
  std::vector<Record> send(const std::vector<Record>& items) const {
    if (sent_.size() == 1) return items;
    std::vector<Record> sorted(items.size());
    for (std::size_t i = 0; i < items.size(); ++i) sorted[slots_[i]] = items[i];
    return transfer(sorted, sent_, received_);
  }

  /// Collective. From one answer for each item that arrived, the answer to each item sent.
  template <class Record>
  std::vector<Record> reply(const std::vector<Record>& answers) const {
    if (sent_.size() == 1) return answers;
    const std::vector<Record> sorted = transfer(answers, received_, sent_);
    std::vector<Record> result(sorted.size());
    for (std::size_t i = 0; i < result.size(); ++i) result[i] = sorted[slots_[i]];
    return result;
  }

 private:
  template <class Record>
  std::vector<Record> transfer(const std::vector<Record>& outgoing, const std::vector<int>& out,
                               const std::vector<int>& in) const {
    const std::vector<int> out_starts = starts_of(out);
    const std::vector<int> in_starts = starts_of(in);
    std::vector<Record> incoming(in_starts.back());
    const RecordType<Record> type;
    check_mpi(MPI_Alltoallv(outgoing.data(), out.data(), out_starts.data(), type, incoming.data(),
                            in.data(), in_starts.data(), type, comm_));
    return incoming;
  }

  MPI_Comm comm_;
  std::vector<int> sent_;
  std::vector<int> received_;
  std::vector<int> slots_;
};

}  // namespace whittle
