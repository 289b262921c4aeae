#include "io/forward_map.hpp"

#include "io/files.hpp"
#include "io/matrix_file.hpp"
#include "mesh/file_order.hpp"
#include "petsc/ownership.hpp"

namespace whittle {

Handle<Mat> read_forward(MPI_Comm comm, const std::vector<PetscInt>& order, const std::string& path,
                         const Measurements& data) {
  const std::vector<PetscInt> indices =
      FileOrder(comm, {order.begin(), order.end()}).gather(global_indices(comm, count_of(order)));
  MatrixEntries kept;
  on_first_rank(comm, [&] {
    const MatrixFile file = read_matrix(path);
    if (file.columns != count_of(indices) || file.rows != static_cast<std::int64_t>(data.rows)) {
      throw InputError("the matrix " + quote_path(path) + " is " + std::to_string(file.rows) +
                       " by " + std::to_string(file.columns) + ", but there are " +
                       std::to_string(data.rows) + " rows of data and " +
                       std::to_string(indices.size()) + " unknowns");
    }
    std::vector<PetscInt> new_rows(data.rows, -1);
    for (PetscInt row = 0; row < count_of(data.complete); ++row)
      new_rows[data.complete[row].row] = row;
    const auto& [rows, columns, values] = file.entries;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (new_rows[rows[i]] >= 0) kept.add(new_rows[rows[i]], indices[columns[i]], values[i]);
    }
  });
  return make_sparse(comm, count_of(data.complete), count_of(order), std::move(kept));
}

}  // namespace whittle
