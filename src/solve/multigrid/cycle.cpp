#include "solve/multigrid/cycle.hpp"

#include <algorithm>
#include <cstdlib>
#include <optional>

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

#include "algebra/aligned.hpp"
#include "algebra/dense.hpp"
#include "algebra/sparse_matrix.hpp"
#include "petsc/communication.hpp"
#include "petsc/objects.hpp"
#include "solve/multigrid/level_operators.hpp"

namespace whittle {
namespace {

constexpr PetscInt most_dense_rows = 150;

/// The response to a point load dies away into subnormal numbers, on which some processors are a
/// hundred times slower. While this lives, they count as zero.
class WithoutSubnormals {
#ifdef __x86_64__
 public:
  WithoutSubnormals() {
    _mm_setcsr(before_ | flush_results | flush_operands);
  }
  WithoutSubnormals(const WithoutSubnormals&) = delete;
  WithoutSubnormals& operator=(const WithoutSubnormals&) = delete;
  ~WithoutSubnormals() {
    _mm_setcsr(before_);
  }

 private:
  static constexpr unsigned flush_results = 0x8000;
  static constexpr unsigned flush_operands = 0x40;
  unsigned before_ = _mm_getcsr();
#endif
};

}  // namespace

struct Cycle::Level {
  Smoother smoother;
  std::optional<Transfer> restriction = {};
  std::optional<Transfer> interpolation = {};
};

/// Every rank has a factor of the coarsest matrix, in double precision.
class Cycle::DenseInverse {
 public:
  DenseInverse(MPI_Comm comm, Mat matrix, double scale)
      : comm_(comm),
        rows_(local_rows_of(matrix)),
        first_(sum_before(comm_, rows_)),
        factor_(rows_of(matrix), rows_of(matrix)) {
    const Handle<Mat> whole = replicate(matrix);
    const CompressedRows sparse(whole);
    for (PetscInt row = 0; row < sparse.rows; ++row) {
      for (PetscInt at = sparse.starts[row]; at < sparse.starts[row + 1]; ++at)
        factor_(row, sparse.columns[at]) = scale * sparse.values[at];
    }
    is_definite_ = factorise_lower(factor_);
  }

  bool is_definite() const { return is_definite_; }
  PetscInt local_rows() const { return rows_; }

  void solve(const float* rights, float* solutions, int width) const {
    DenseMatrix whole(factor_.rows(), width);
    for (PetscInt i = 0; i < rows_ * width; ++i) whole(first_ + i / width, i % width) = rights[i];
    reduce_each(comm_, whole, MPI_SUM);
    solve_lower(factor_, false, whole.all());
    solve_lower(factor_, true, whole.all());
    for (PetscInt i = 0; i < rows_ * width; ++i)
      solutions[i] = static_cast<float>(whole(first_ + i / width, i % width));
  }

 private:
  MPI_Comm comm_;
  PetscInt rows_;
  PetscInt first_;
  DenseMatrix factor_;
  bool is_definite_;
};

Cycle::Cycle(const Hierarchy& hierarchy) {
  // Whatever the mesh's units, the entries must be within the range of single precision.
  Mat finest = hierarchy.operators[0];
  const double scale = 1 / finite_range(comm_of(finest), as_column(diagonal_of(finest))).second;
  for (std::size_t index = 0; index < hierarchy.operators.size(); ++index) {
    Mat matrix = hierarchy.operators[index];
    if (index > 0) {
      Handle<Mat> transposed;
      check(
          MatTranspose(hierarchy.interpolations[index - 1], MAT_INITIAL_MATRIX, transposed.put()));
      levels_.back().restriction.emplace(transposed);
      levels_.back().interpolation.emplace(hierarchy.interpolations[index - 1]);
    }
    if (index > 0 && rows_of(matrix) <= most_dense_rows) {
      // The coarse matrices' own communicator ends with them.
      bottom_ = std::make_unique<DenseInverse>(comm_of(finest), matrix, scale);
      if (bottom_->is_definite()) return;
      bottom_.reset();
    }
    levels_.push_back({Smoother(matrix, scale)});
  }
}

Cycle::~Cycle() = default;

int Cycle::level_count() const {
  return static_cast<int>(levels_.size()) + (bottom_ ? 1 : 0);
}

float* Cycle::Workspace::array(std::size_t index, PetscInt rows, int width) {
  if (index >= arrays_.size()) arrays_.resize(index + 1);
  Array& wanted = arrays_[index];
  const std::size_t size = std::size_t{1} * rows * width;
  if (wanted.data && size <= wanted.capacity) return wanted.data.get();
  wanted = {};
  wanted = {{static_cast<float*>(allocate_aligned(size * sizeof(float))), &std::free}, size};
  return wanted.data.get();
}

const float* Cycle::apply(int width, Workspace& workspace) const {
  [[maybe_unused]] const WithoutSubnormals meanwhile;
  return descend(0, width, workspace);
}

// Each level has three arrays: the right-hand sides, the solutions and the residuals.
float* Cycle::descend(std::size_t index, int width, Workspace& workspace) const {
  const auto array = [&](std::size_t level, std::size_t which) {
    const PetscInt rows =
        level < levels_.size() ? levels_[level].smoother.rows() : bottom_->local_rows();
    return workspace.array(3 * level + which, rows, width);
  };
  float* rights = array(index, 0);
  float* solutions = array(index, 1);
  if (index == levels_.size()) {
    bottom_->solve(rights, solutions, width);
    return solutions;
  }
  const Level& level = levels_[index];
  level.smoother.sweep_forward_from_zero(rights, solutions, width);
  if (level.restriction) {
    float* residuals = array(index, 2);
    level.smoother.residual_after_forward_sweep(solutions, residuals, width);
    level.restriction->multiply(residuals, array(index + 1, 0), width);
    level.interpolation->add_product(descend(index + 1, width, workspace), solutions, width);
  }
  level.smoother.sweep_backward(rights, solutions, width);
  return solutions;
}

}  // namespace whittle
