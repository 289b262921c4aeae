#include "io/forward_map.hpp"

#include "io/files.hpp"
#include "io/matrix_file.hpp"
#include "mesh/file_order.hpp"

namespace whittle {

Handle<Mat> read_forward(const Mesh& mesh, const std::string& path, const Measurements& data) {
  const std::vector<PetscInt>& all = mesh.global_indices();
  const std::vector<PetscInt> indices =
      FileOrder(mesh).gather(std::vector(all.begin(), all.begin() + mesh.owned_count()));
  MatrixEntries kept;
  on_first_rank(mesh.comm(), [&] {
    const MatrixFile file = read_matrix(path);
    if (file.columns != count_of(indices) || file.rows != static_cast<std::int64_t>(data.rows)) {
      throw InputError("the matrix " + quote_path(path) + " is " + std::to_string(file.rows) +
                       " by " + std::to_string(file.columns) + ", but there are " +
                       std::to_string(data.rows) + " rows of data and " +
                       std::to_string(indices.size()) + " vertices");
    }
    std::vector<PetscInt> new_rows(data.rows, -1);
    for (PetscInt row = 0; row < count_of(data.complete); ++row)
      new_rows[data.complete[row].row] = row;
    const auto& [rows, columns, values] = file.entries;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (new_rows[rows[i]] >= 0) kept.add(new_rows[rows[i]], indices[columns[i]], values[i]);
    }
  });
  return make_sparse(mesh.comm(), count_of(data.complete), mesh.owned_count(), std::move(kept));
}

}  // namespace whittle
