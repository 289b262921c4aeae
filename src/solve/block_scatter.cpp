#include "solve/block_scatter.hpp"

#include <algorithm>

#include "petsc/objects.hpp"

namespace whittle {
namespace {

/// Visits a restriction's entries in tiles that stay in cache on both sides of a transposition.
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

void pack(ConstColumns input, const Restriction& in, double* block, std::ptrdiff_t width) {
  in_tiles(input.rows, input.count, [&](PetscInt entry, PetscInt column) {
    block[in.rows[entry] * width + column] = in.factors[entry] * input[column][entry];
  });
}

void unpack(const double* block, std::ptrdiff_t width, const Restriction& out, Columns output) {
  in_tiles(output.rows, output.count, [&](PetscInt entry, PetscInt column) {
    output[column][entry] = out.factors[entry] * block[out.rows[entry] * width + column];
  });
}

}  // namespace

Restriction Restriction::identity(PetscInt size) {
  Restriction all{std::vector<PetscInt>(size), std::vector(size, 1.0)};
  std::iota(all.rows.begin(), all.rows.end(), 0);
  return all;
}

/// The vectors that are in the workers' hands at one time.
struct BlockScatter::Round {
  PetscInt first;
  PetscInt each;
  PetscInt end;

  PetscInt first_of(int worker) const { return std::min(first + worker * each, end); }
  PetscInt count_of(int worker) const { return first_of(worker + 1) - first_of(worker); }
  int width() const { return Block::width_for(each); }
};

BlockScatter::BlockScatter(MPI_Comm comm, PetscInt local_rows, Sharing sharing, int width)
    : comm_(comm),
      local_rows_(local_rows),
      width_(width),
      workers_(sharing == Sharing::vectors ? size_of(comm) : 1),
      worker_(workers_ > 1 ? rank_of(comm) : 0),
      row_starts_(starts_of(for_block_rows(std::vector{message_count(local_rows)}))) {
  if (workers_ > 1) check(PetscCommGetNewTag(comm, &tag_));
}

void BlockScatter::transform(ConstColumns input, const Restriction& in, const Work& work,
                             const Restriction& out, Columns output) {
  run([&](const Round& round) { distribute(round, input, in); }, work, out, output);
}

void BlockScatter::generate(const Work& work, const Restriction& out, Columns output) {
  run([](const Round& /*round*/) {}, work, out, output);
}

void BlockScatter::run(const std::function<void(const Round&)>& load, const Work& work,
                       const Restriction& out, Columns output) {
  constexpr PetscInt fewest_for_block = 3;
  for (PetscInt first = 0; first < output.count;) {
    const PetscInt even_share = (output.count - first + workers_ - 1) / workers_;
    const PetscInt each =
        even_share < fewest_for_block ? 1 : std::min<PetscInt>(even_share, width_);
    const Round round{first, each, std::min(output.count, first + each * workers_)};
    block_.reshape(row_starts_.back(), round.width(), static_cast<int>(round.count_of(worker_)));
    if (workers_ > 1) parcel_.reshape(local_rows_, round.width(), 0);
    load(round);
    const auto own_share = [&] {
      if (block_.used() > 0) work(block_, round.first_of(worker_));
    };
    workers_ > 1 ? collectively(comm_, own_share) : own_share();
    collect(round, out, output);
    first = round.end;
  }
}

void BlockScatter::distribute(const Round& round, ConstColumns input, const Restriction& in) {
  for (int step = 0; step < workers_; ++step) {
    const int worker = (worker_ + step) % workers_;
    double* rows = step == 0 ? block_[row_starts_[worker_]] : parcel_.data();
    std::fill_n(rows, std::ptrdiff_t{local_rows_} * round.width(), 0.0);
    pack(input.slice(round.first_of(worker), round.count_of(worker)), in, rows, round.width());
    if (step > 0) exchange(round, step, true);
  }
}

void BlockScatter::collect(const Round& round, const Restriction& out, Columns output) {
  for (int step = 0; step < workers_; ++step) {
    const int worker = (worker_ + step) % workers_;
    if (step > 0) exchange(round, step, false);
    unpack(step == 0 ? block_[row_starts_[worker_]] : parcel_.data(), round.width(), out,
           output.slice(round.first_of(worker), round.count_of(worker)));
  }
}

// The parcel is for the worker `step` ranks ahead, and the block's rows for the owner as far
// behind.
void BlockScatter::exchange(const Round& round, int step, bool to_workers) {
  struct Side {
    double* data;
    int rows;
    int rank;
  };
  const int worker = (worker_ + step) % workers_;
  const int owner = (worker_ + workers_ - step) % workers_;
  const Side parcel{parcel_.data(), round.count_of(worker) > 0 ? message_count(local_rows_) : 0,
                    worker};
  const Side block{block_[row_starts_[owner]],
                   round.count_of(worker_) > 0 ? row_starts_[owner + 1] - row_starts_[owner] : 0,
                   owner};
  const Side& from = to_workers ? parcel : block;
  const Side& to = to_workers ? block : parcel;
  const RecordType<double> row(round.width());
  check_mpi(MPI_Sendrecv(from.data, from.rows, row, from.rank, tag_, to.data, to.rows, row, to.rank,
                         tag_, comm_, MPI_STATUS_IGNORE));
}

}  // namespace whittle
