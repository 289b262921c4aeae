#pragma once

#include <memory>
#include <vector>

#include "solve/multigrid/hierarchy.hpp"

namespace whittle {

/// A symmetric multigrid V-cycle with Gauss-Seidel, in single precision, on interleaved vectors.
/// Its time goes on moving vectors and matrices through memory, so halving the first and sharing
/// the second among many vectors is what makes it fast. All is collective.
class Cycle {
 public:
  /// The width is 1 or this.
  static constexpr int block_width = 16;

  /// The matrices must be plain AIJ. With one level, the cycle is symmetric Gauss-Seidel.
  explicit Cycle(const Hierarchy& hierarchy);
  Cycle(const Cycle&) = delete;
  Cycle& operator=(const Cycle&) = delete;
  ~Cycle();

  int level_count() const;

  /// The vectors that a cycle works in. Cycles that take turns can share them.
  class Workspace {
   public:
    /// Where the caller puts the right-hand sides, whose largest entries should be near 1.
    float* rights(PetscInt rows, int width) { return array(0, rows, width); }

   private:
    friend class Cycle;
    float* array(std::size_t index, PetscInt rows, int width);

    struct Array {
      std::shared_ptr<float> data;
      std::size_t capacity = 0;
    };
    std::vector<Array> arrays_;
  };

  /// About a constant times the solutions. They stay in the workspace until its next use.
  const float* apply(int width, Workspace& workspace) const;

 private:
  struct Level;
  class DenseInverse;
  float* descend(std::size_t index, int width, Workspace& workspace) const;

  std::vector<Level> levels_;
  std::unique_ptr<DenseInverse> bottom_;  ///< Null if the coarsest level is only smoothed.
};

}  // namespace whittle
