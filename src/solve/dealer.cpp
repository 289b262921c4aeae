#include "solve/dealer.hpp"

#include <algorithm>

#include "petsc/objects.hpp"

namespace whittle {
namespace {

/// Visits an embedding's entries in tiles that stay in cache on both sides of a transposition.
template <class Visit>
void in_tiles(PetscInt entries, PetscInt columns, const Visit& visit) {
  constexpr PetscInt tile = 64;
  for (PetscInt first = 0; first < entries; first += tile) {
    const PetscInt last = std::min(first + tile, entries);
    for (PetscInt column = 0; column < columns; ++column) {
      for (PetscInt entry = first; entry < last; ++entry) visit(entry, column);
    }
  }
}

void pack(ConstColumns input, const Embedding& in, double* block, std::ptrdiff_t width) {
  in_tiles(input.rows, input.count, [&](PetscInt entry, PetscInt column) {
    block[in.rows[entry] * width + column] = in.factors[entry] * input[column][entry];
  });
}

void unpack(const double* block, std::ptrdiff_t width, const Embedding& out, Columns output) {
  in_tiles(output.rows, output.count, [&](PetscInt entry, PetscInt column) {
    output[column][entry] = out.factors[entry] * block[out.rows[entry] * width + column];
  });
}

}  // namespace

/// The vectors that are in the workers' hands at one time.
struct Dealer::Round {
  PetscInt first;
  PetscInt each;
  PetscInt end;

  PetscInt first_of(int worker) const { return std::min(first + worker * each, end); }
  PetscInt count_of(int worker) const { return first_of(worker + 1) - first_of(worker); }
  int width() const { return Block::width_for(each); }
};

Dealer::Dealer(MPI_Comm comm, PetscInt local_rows, Sharing sharing, bool use_blocks)
    : comm_(comm),
      local_rows_(local_rows),
      width_(use_blocks ? Block::widest : 1),
      workers_(sharing == Sharing::vectors ? size_of(comm) : 1),
      worker_(workers_ > 1 ? rank_of(comm) : 0),
      row_counts_(for_block_rows(std::vector{message_count(local_rows)})) {}

void Dealer::transform(ConstColumns input, const Embedding& in, const Work& work,
                       const Embedding& out, Columns output) {
  run([&](const Round& round) { scatter(round, input, in); }, work, out, output);
}

void Dealer::generate(const Work& work, const Embedding& out, Columns output) {
  run([](const Round& /*round*/) {}, work, out, output);
}

void Dealer::run(const std::function<void(const Round&)>& load, const Work& work,
                 const Embedding& out, Columns output) {
  constexpr PetscInt fewest_for_block = 3;
  for (PetscInt first = 0; first < output.count;) {
    const PetscInt even_share = (output.count - first + workers_ - 1) / workers_;
    const PetscInt each =
        even_share < fewest_for_block ? 1 : std::min<PetscInt>(even_share, width_);
    const Round round{first, each, std::min(output.count, first + each * workers_)};
    block_.reshape(starts_of(row_counts_).back(), round.width(),
                   static_cast<int>(round.count_of(worker_)));
    if (workers_ > 1) parcels_.reshape(local_rows_ * workers_, round.width(), 0);
    load(round);
    const auto own_share = [&] {
      if (block_.used() > 0) work(block_, round.first_of(worker_));
    };
    workers_ > 1 ? collectively(comm_, own_share) : own_share();
    collect(round, out, output);
    first = round.end;
  }
}

void Dealer::scatter(const Round& round, ConstColumns input, const Embedding& in) {
  Block& target = workers_ > 1 ? parcels_ : block_;
  target.fill(0);
  for (int worker = 0; worker < workers_; ++worker) {
    pack(input.slice(round.first_of(worker), round.count_of(worker)), in,
         target[std::ptrdiff_t{worker} * local_rows_], round.width());
  }
  if (workers_ > 1) exchange(round, true);
}

void Dealer::collect(const Round& round, const Embedding& out, Columns output) {
  if (workers_ > 1) exchange(round, false);
  const Block& source = workers_ > 1 ? parcels_ : block_;
  for (int worker = 0; worker < workers_; ++worker) {
    unpack(source[std::ptrdiff_t{worker} * local_rows_], round.width(), out,
           output.slice(round.first_of(worker), round.count_of(worker)));
  }
}

void Dealer::exchange(const Round& round, bool to_workers) {
  struct Side {
    double* data;
    std::vector<int> counts;
    std::vector<int> starts;
  };
  Side owner{parcels_.data(), std::vector<int>(workers_, message_count(local_rows_)), {}};
  Side worker{block_.data(), row_counts_, starts_of(row_counts_)};
  owner.starts = starts_of(owner.counts);
  for (int rank = 0; rank < workers_; ++rank) {
    if (round.count_of(rank) == 0) owner.counts[rank] = 0;
    if (round.count_of(worker_) == 0) worker.counts[rank] = 0;
  }
  const Side& from = to_workers ? owner : worker;
  const Side& to = to_workers ? worker : owner;
  const RecordType<double> row(round.width());
  check_mpi(MPI_Alltoallv(from.data, from.counts.data(), from.starts.data(), row, to.data,
                          to.counts.data(), to.starts.data(), row, comm_));
}

}  // namespace whittle
