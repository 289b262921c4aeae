#include "infer/linear_gaussian.hpp"

#include <numeric>
#include <optional>

#include "petsc/communication.hpp"
#include "petsc/objects.hpp"
#include "solve/linear_solver.hpp"
#include "support/hash.hpp"

namespace whittle {
namespace {

/// Computed once, when they are first asked for.
class LazyVariances {
 public:
  LazyVariances(Mat root, Mat mass) : root_(share(root)), mass_(share(mass)) {}

  const Variances& get() {
    if (variances_) return *variances_;
    PetscInt first_own = 0;
    PetscInt last_own = 0;
    check(MatGetOwnershipRangeColumn(root_, &first_own, &last_own));
    Variances result{std::vector<double>(local_rows_of(root_), 0.0), 0};
    in_batches(comm_of(root_), columns_of(root_), [&](PetscInt first, PetscInt count) {
      result.add(1, applied(root_, unit_vectors(last_own - first_own, first, count, first_own)),
                 mass_);
    });
    return variances_.emplace(std::move(result));
  }

  Mat mass() const { return mass_; }

 private:
  Handle<Mat> root_;
  Handle<Mat> mass_;
  std::optional<Variances> variances_;
};

LinearMap inverse_by_iteration(Mat covariance, LinearMap preconditioner) {
  const PetscInt rows = local_rows_of(covariance);
  if (!preconditioner)
    preconditioner = [](ConstColumns input, Columns output) { copy(input, output); };
  const Handle<Mat> approximation = make_shell(
      comm_of(covariance), {"approximate precision", rows, rows, preconditioner, {}, {}});
  const auto solver = std::make_shared<LinearSolver>(
      LinearSolver::with_approximate_inverse(covariance, approximation));
  return [solver](ConstColumns input, Columns output) { solver->solve(input, output); };
}

}  // namespace

void Variances::add(double sign, ConstColumns columns, Mat mass) {
  const DenseMatrix weighted = applied(mass, columns);
  double sum = 0;
  for (PetscInt column = 0; column < columns.count; ++column) {
    sum = std::inner_product(columns[column], columns[column] + columns.rows,
                             weighted.all()[column], sum);
  }
  add_products(sign, columns, columns, pointwise);
  total += sign * reduce(comm_of(mass), sum, MPI_SUM);
}

Gaussian LinearGaussian::make() const {
  MPI_Comm comm = comm_of(mass);
  const PetscInt rows = mean.rows();
  auto parts = std::make_shared<GaussianParts>();
  parts->square_root =
      make_shell(comm, {"square root", rows, noise_rows, root, root_transpose, {}});
  const auto variances = std::make_shared<LazyVariances>(parts->square_root, mass);
  const LinearMap covariance = [forward = root, backward = root_transpose, inner = noise_rows](
                                   ConstColumns input, Columns output) {
    DenseMatrix noise(inner, input.count);
    backward(input, noise.all());
    forward(noise, output);
  };
  const auto diagonal = [variances](Columns output) {
    copy(as_column(variances->get().pointwise), output);
  };
  parts->covariance = make_shell(comm, {"covariance", rows, rows, covariance, {}, diagonal});
  parts->precision = make_shell(
      comm,
      {"precision", rows, rows, inverse_by_iteration(parts->covariance, preconditioner), {}, {}});
  parts->mean = make_input_vector(parts->covariance);
  copy(mean, WriteAccess(parts->mean));
  parts->mass = [variances] { return variances->mass(); };
  parts->draw = draw;
  parts->total_variance = [variances] { return variances->get().total; };
  parts->observations = observations;
  return gaussian_from(parts);
}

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

}  // namespace whittle
