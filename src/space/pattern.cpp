#include "space/pattern.hpp"

#include "petsc/objects.hpp"
#include "petsc/options.hpp"

namespace whittle {
namespace {

struct Incidence {
  std::vector<std::size_t> starts;
  std::vector<PetscInt> cells;
};

Incidence cells_at_nodes(std::size_t count, const Pattern::CellNodes& cells) {
  Incidence incidence{std::vector<std::size_t>(count + 1, 0), {}};
  for (std::size_t i = 0; i < cells.cells * cells.length; ++i) {
    if (cells.nodes[i] != no_vertex) ++incidence.starts[cells.nodes[i]];
  }
  std::partial_sum(incidence.starts.begin(), incidence.starts.end(), incidence.starts.begin());
  incidence.cells.resize(incidence.starts.back());
  const PetscInt* node = cells.nodes;
  for (std::size_t cell = 0; cell < cells.cells; ++cell) {
    for (std::size_t i = 0; i < cells.length; ++i, ++node) {
      if (*node != no_vertex)
        incidence.cells[--incidence.starts[*node]] = static_cast<PetscInt>(cell);
    }
  }
  return incidence;
}

Handle<Mat> make_empty_matrix(const Mesh& mesh, const std::string& prefix) {
  Handle<Mat> matrix;
  check(MatCreate(mesh.comm(), matrix.put()));
  check(MatSetSizes(matrix, mesh.owned_count(), mesh.owned_count(), PETSC_DETERMINE,
                    PETSC_DETERMINE));
  check(MatSetType(matrix, MATAIJ));
  if (prefix.empty()) return matrix;

  Options options(mesh.comm(), prefix, "Types");
  if (const auto type = options.text("mat_type", "TYPE", "of the sparse matrices (aij)")) {
    if (type->find("aij") == std::string::npos || type->find("baij") != std::string::npos)
      options.refuse("mat_type", *type, "aij or a type built on it, such as aijcusparse");
    blame_input(options.spelt("mat_type") + " cannot be used",
                [&] { check(MatSetType(matrix, type->c_str())); });
  }
  if (const auto type = options.text("vec_type", "TYPE", "of the vectors (the matrices' own)")) {
    check(MatSetVecType(matrix, type->c_str()));
    blame_input(options.spelt("vec_type") + " cannot be used", [&] { make_input_vector(matrix); });
  }
  return matrix;
}

}  // namespace

Pattern::Pattern(const Mesh& mesh, const CellNodes& cells) : mesh_(mesh), starts_{0} {
  const Incidence incidence = cells_at_nodes(mesh.points.size(), cells);
  std::vector<PetscInt> last_seen_from(mesh.points.size(), no_vertex);
  for (PetscInt row = 0; row < count_of(mesh.points); ++row) {
    for (std::size_t at = incidence.starts[row]; at < incidence.starts[row + 1]; ++at) {
      const PetscInt* nodes = cells.nodes + incidence.cells[at] * cells.length;
      for (std::size_t i = 0; i < cells.length; ++i) {
        const PetscInt column = nodes[i];
        if (column == no_vertex || last_seen_from[column] == row) continue;
        last_seen_from[column] = row;
        columns_.push_back(column);
      }
    }
    std::sort(columns_.data() + starts_.back(), columns_.data() + columns_.size());
    starts_.push_back(columns_.size());
  }
  count_for_preallocation();
}

// Pairs that several ranks have are counted by each, which overestimates a little.
void Pattern::count_for_preallocation() {
  std::vector<int> owners(mesh_.points.size());
  std::transform(mesh_.global_indices().begin(), mesh_.global_indices().end(), owners.begin(),
                 [&](PetscInt index) { return mesh_.owner_of(index); });
  std::vector<double> owned(owners.size(), 0);
  std::vector<double> other(owners.size(), 0);
  for (std::size_t row = 0; row < owners.size(); ++row) {
    for (std::size_t at = starts_[row]; at < starts_[row + 1]; ++at) {
      ++(owners[columns_[at]] == owners[row] ? owned : other)[row];
    }
  }
  const auto totals = [&](const std::vector<double>& counts, PetscInt most) {
    std::vector<PetscInt> result;
    for (const double total : mesh_.combined(counts, MPI_SUM)) {
      result.push_back(std::min(static_cast<PetscInt>(total), most));
    }
    return result;
  };
  owned_columns_ = totals(owned, mesh_.owned_count());
  other_columns_ = totals(other, mesh_.total_vertices() - mesh_.owned_count());
}

Handle<Mat> Pattern::make_matrix(const std::vector<double>& values,
                                 const std::string& prefix) const {
  Handle<Mat> matrix = make_empty_matrix(mesh_, prefix);
  check(MatXAIJSetPreallocation(matrix, 1, owned_columns_.data(), other_columns_.data(), nullptr,
                                nullptr));
  const std::vector<PetscInt>& global = mesh_.global_indices();
  std::vector<PetscInt> columns;
  for (std::size_t row = 0; row < global.size(); ++row) {
    columns.clear();
    for (std::size_t at = starts_[row]; at < starts_[row + 1]; ++at) {
      columns.push_back(global[columns_[at]]);
    }
    check(MatSetValues(matrix, 1, &global[row], count_of(columns), columns.data(),
                       values.data() + starts_[row], ADD_VALUES));
  }
  finish_assembly(matrix);
  check(MatSetOption(matrix, MAT_SPD, PETSC_TRUE));
  return matrix;
}

}  // namespace whittle
