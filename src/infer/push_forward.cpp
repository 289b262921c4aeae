#include "whittle/push_forward.hpp"

#include "infer/linear_gaussian.hpp"
#include "petsc/objects.hpp"

namespace whittle {

Gaussian push_forward(const Gaussian& gaussian, Mat map, Mat mass) {
  require_rows(gaussian.covariance(), local_columns_of(map), "the transpose of the map");
  require_rows(mass, local_rows_of(map), "the map");
  const auto owner = std::make_shared<Handle<Mat>>(share(map));
  return affine_image(
             gaussian,
             [owner](ConstColumns input, Columns output) { copy(applied(*owner, input), output); },
             [owner](ConstColumns input, Columns output) {
               copy(applied_transpose(*owner, input), output);
             },
             std::vector(local_rows_of(map), 0.0), mass)
      .make();
}

}  // namespace whittle
