#pragma once

#include <functional>
#include <vector>

#include "algebra/block.hpp"
#include "petsc/columns.hpp"
#include "petsc/communication.hpp"

namespace whittle {

/// Entry i of a caller's vector stands for `factors[i]` times this rank's row `rows[i]`.
struct Restriction {
  std::vector<PetscInt> rows;
  std::vector<double> factors;

  static Restriction identity(PetscInt size);
};

/// Moves a caller's distributed vectors into Blocks to be worked on, and the results back.
///
/// Many right-hand sides can be solved in parallel in two ways. With multigrid, every rank holds
/// its rows of all of them. With a Cholesky factor on each rank, every rank solves some of them
/// whole.
class BlockScatter {
 public:
  enum class Sharing {
    rows,     ///< Every rank works on its own rows of each vector.
    vectors,  ///< Each rank works on whole vectors, and no rank waits for another meanwhile.
  };

  /// Is given a block and the index of its first vector.
  using Work = std::function<void(Block& block, PetscInt first)>;

  /// Collective. The communicator must be that of a PETSc object.
  BlockScatter(MPI_Comm comm, PetscInt local_rows, Sharing sharing, int width);

  /// How many vectors keep every rank busy with a full block.
  PetscInt batch_size() const { return PetscInt{width_} * workers_; }

  /// Collective. From a record for each of this rank's rows, one for each row of its blocks.
  template <class Record>
  std::vector<Record> for_block_rows(const std::vector<Record>& records) const {
    return workers_ > 1 ? gather_to_all(comm_, records) : records;
  }

  /// Collective. output = out' work(in input).
  void transform(ConstColumns input, const Restriction& in, const Work& work,
                 const Restriction& out, Columns output);

  /// Collective. The same for work that fills its block from nothing.
  void generate(const Work& work, const Restriction& out, Columns output);

 private:
  struct Round;
  void run(const std::function<void(const Round&)>& load, const Work& work, const Restriction& out,
           Columns output);
  void distribute(const Round& round, ConstColumns input, const Restriction& in);
  void collect(const Round& round, const Restriction& out, Columns output);
  void exchange(const Round& round, int step, bool to_workers);

  MPI_Comm comm_;
  PetscInt local_rows_;
  int width_;
  int workers_;
  int worker_;
  std::vector<int> row_starts_;  ///< Of each rank's rows in a block.
  int tag_ = 0;
  Block block_;
  Block parcel_;  ///< This rank's rows of another worker's block.
};

}  // namespace whittle
