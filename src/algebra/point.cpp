#include "algebra/point.hpp"

#include "support/text.hpp"

namespace whittle {

Tensor cholesky_factor(const Tensor& tensor) {
  Tensor lower{};
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j <= i; ++j) {
      const double rest = tensor[i][j] - dot(lower[i], lower[j]);
      lower[i][j] = i == j ? std::sqrt(rest) : rest / lower[j][j];
    }
  }
  return lower;
}

Tensor transpose(const Tensor& tensor) {
  Tensor result{};
  for (int i = 0; i < 3; ++i) result[i] = {tensor[0][i], tensor[1][i], tensor[2][i]};
  return result;
}

Tensor inverse(const Tensor& tensor) {
  const double scale = 1 / determinant(tensor);
  return transpose({scale * cross(tensor[1], tensor[2]), scale * cross(tensor[2], tensor[0]),
                    scale * cross(tensor[0], tensor[1])});
}

std::string to_text(const Point& point, int dimension) {
  std::vector<std::string> numbers(dimension);
  for (int axis = 0; axis < dimension; ++axis) numbers[axis] = to_text(point[axis], 9);
  return "(" + join(numbers, ", ") + ")";
}

}  // namespace whittle
