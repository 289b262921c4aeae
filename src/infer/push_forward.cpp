#include "whittle/push_forward.hpp"

#include "infer/linear_gaussian.hpp"
#include "petsc/hash.hpp"
#include "petsc/objects.hpp"

namespace whittle {

LinearGaussian affine_image(const Gaussian& gaussian, const LinearMap& map,
                            const LinearMap& transpose, const std::vector<double>& offset,
                            Mat mass) {
  const PetscInt rows = local_rows_of(gaussian.covariance());
  LinearGaussian image;
  image.mass = mass;
  image.noise_rows = local_columns_of(gaussian.square_root());
  image.observations = parts_of(gaussian).observations;
  image.root = [=](ConstColumns noise, Columns fields) {
    map(applied(gaussian.square_root(), noise), fields);
  };
  image.root_transpose = [=](ConstColumns fields, Columns noise) {
    DenseMatrix loads(rows, fields.count);
    transpose(fields, loads.all());
    copy(applied_transpose(gaussian.square_root(), loads), noise);
  };
  image.draw = [=](std::uint64_t seed, std::uint64_t first, Columns fields) {
    DenseMatrix samples(rows, fields.count);
    parts_of(gaussian).draw(seed, first, samples.all());
    map(samples, fields);
    add_to_each(1, as_column(offset), fields);
  };
  image.mean = DenseMatrix(count_of(offset), 1);
  map(ReadAccess(gaussian.mean()), image.mean.all());
  add(1, as_column(offset), image.mean.all());
  return image;
}

LinearGaussian independent_sum(const LinearGaussian& a, const LinearGaussian& b) {
  LinearGaussian sum = a;
  add(1, b.mean, sum.mean.all());
  sum.noise_rows += b.noise_rows;
  const PetscInt split = a.noise_rows;
  sum.root = [split, first = a.root, second = b.root](ConstColumns noise, Columns fields) {
    DenseMatrix part(fields.rows, fields.count);
    first(rows_from(noise, 0, split), fields);
    second(rows_from(noise, split, noise.rows - split), part.all());
    add(1, part, fields);
  };
  sum.root_transpose = [split, first = a.root_transpose, second = b.root_transpose](
                           ConstColumns fields, Columns noise) {
    first(fields, rows_from(noise, 0, split));
    second(fields, rows_from(noise, split, noise.rows - split));
  };
  sum.draw = [first = a.draw, second = b.draw](std::uint64_t seed, std::uint64_t index,
                                               Columns fields) {
    DenseMatrix part(fields.rows, fields.count);
    first(seed, index, fields);
    second(scramble(seed), index, part.all());
    add(1, part, fields);
  };
  return sum;
}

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
