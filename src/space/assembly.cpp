#include "space/assembly.hpp"

namespace whittle {

Assembler::Assembler(const Mesh& nodes, Pattern pattern, const std::vector<double>& fixed)
    : pattern_(std::move(pattern)),
      owned_count_(nodes.owned_count()),
      stiffness_(pattern_.size(), 0.0),
      mass_(pattern_.size(), 0.0) {
  const std::vector<double> marks = nodes.with_copies(nodes.combined(fixed, MPI_MAX));
  fixed_.assign(marks.begin(), marks.end());
}

Matrices Assembler::finish(const std::string& prefix) const {
  return {pattern_.make_matrix(stiffness_, prefix),
          pattern_.make_matrix(mass_, prefix),
          {fixed_.begin(), fixed_.begin() + owned_count_}};
}

}  // namespace whittle
