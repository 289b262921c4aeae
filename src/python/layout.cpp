#include "python/layout.hpp"

#include "petsc/objects.hpp"
#include "petsc/ownership.hpp"

namespace whittle {

Layout::Layout(Space space, bool in_file_order)
    : space_(std::move(space)),
      size_(space_.size()),
      places_(in_file_order ? space_.file_order()
                            : global_indices(space_.comm(), space_.local_size())) {}

Array Layout::to_array(ConstColumns fields) const {
  DenseMatrix whole(size_, fields.count);
  for (PetscInt column = 0; column < fields.count; ++column) {
    for (PetscInt row = 0; row < fields.rows; ++row)
      whole(places_[row], column) = fields[column][row];
  }
  reduce_each(space_.comm(), whole, MPI_SUM);
  return Array({fields.count, whole.rows()}, whole.data());
}

DenseMatrix Layout::from_array(const Array& fields) const {
  if (fields.ndim() != 2 || fields.shape(1) != size_) {
    throw InputError("an array must have a value for each of the " + std::to_string(size_) +
                     " vertices along its last axis");
  }
  DenseMatrix own(count_of(places_), static_cast<PetscInt>(fields.shape(0)));
  const auto entries = fields.unchecked<2>();
  for (PetscInt column = 0; column < own.columns(); ++column) {
    for (PetscInt row = 0; row < own.rows(); ++row)
      own(row, column) = entries(column, places_[row]);
  }
  return own;
}

std::vector<Point> points_in(const Array& rows) {
  if (rows.ndim() != 2 || rows.shape(1) < 1 || rows.shape(1) > 3)
    throw InputError("the points must be rows of 1, 2 or 3 coordinates");
  std::vector<Point> points(rows.shape(0), Point{});
  for (std::size_t i = 0; i < points.size(); ++i) {
    std::copy_n(rows.data(i), rows.shape(1), points[i].begin());
    if (!std::isfinite(norm(points[i])))
      throw InputError("point " + std::to_string(i) + " is not finite");
  }
  return points;
}

}  // namespace whittle
