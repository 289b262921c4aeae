// A Gaussian from a user's own matrices.
#include <optional>

#include "algebra/products.hpp"
#include "matern/gaussian_parts.hpp"
#include "matern/noise.hpp"
#include "petsc/objects.hpp"
#include "petsc/ownership.hpp"
#include "petsc/shell.hpp"

namespace whittle {
namespace {

Handle<Mat> given_or_refusing(Mat given, Mat covariance, const std::string& name) {
  const PetscInt rows = local_rows_of(covariance);
  if (given != nullptr) {
    require_rows(covariance, local_rows_of(given), "the " + name);
    return share(given);
  }
  const LinearMap refuse = [name](ConstColumns /*input*/, Columns /*output*/) {
    throw InputError("this Gaussian was made without a " + name);
  };
  return make_shell(comm_of(covariance), {name, rows, rows, refuse, {}, {}});
}

double trace_of_product(Mat covariance, Mat mass) {
  const PetscInt rows = local_rows_of(mass);
  const PetscInt offset = sum_before(comm_of(mass), rows);
  double trace = 0;
  in_batches(comm_of(mass), rows_of(mass), [&](PetscInt first, PetscInt count) {
    const DenseMatrix images =
        applied(covariance, applied(mass, unit_vectors(rows, first, count, offset)));
    for (PetscInt index = std::max(first, offset); index < std::min(first + count, offset + rows);
         ++index)
      trace += images(index - offset, index - first);
  });
  return reduce(comm_of(mass), trace, MPI_SUM);
}

std::shared_ptr<GaussianParts> parts_from(Vec mean, Mat covariance, Mat precision, Mat square_root,
                                          Mat mass) {
  if (covariance == nullptr) throw InputError("the covariance is null");
  MPI_Comm comm = comm_of(covariance);
  const PetscInt rows = local_rows_of(covariance);
  for (Mat square : {covariance, precision, mass}) {
    if (square != nullptr && any_rank(comm, local_columns_of(square) != rows))
      throw InputError(
          "the covariance, precision and mass must be square, and shared alike among the ranks");
  }
  auto parts = std::make_shared<GaussianParts>();
  parts->covariance = share(covariance);
  parts->precision = given_or_refusing(precision, covariance, "precision");
  parts->square_root = given_or_refusing(square_root, covariance, "square root");
  const std::vector<double> offset = mean != nullptr ? values_of(mean) : std::vector(rows, 0.0);
  require_rows(covariance, count_of(offset), "the mean");
  parts->mean = make_input_vector(covariance);
  set_values(parts->mean, offset);

  const auto weights =
      std::make_shared<Handle<Mat>>(mass != nullptr ? given_or_refusing(mass, covariance, "mass")
                                                    : make_diagonal(comm, std::vector(rows, 1.0)));
  parts->mass = [weights] { return weights->get(); };
  // The parts own these functions, and so outlive them.
  parts->total_variance = [covariance, weights, total = std::optional<double>()]() mutable {
    if (!total) total = trace_of_product(covariance, *weights);
    return *total;
  };
  Mat root = parts->square_root;
  const std::vector<PetscInt> columns = global_indices(comm, local_columns_of(root));
  parts->draw = [root, offset, keys = std::vector<std::int64_t>(columns.begin(), columns.end())](
                    std::uint64_t seed, std::uint64_t first, Columns fields) {
    DenseMatrix noise(count_of(keys), fields.count);
    fill_with_noise(seed, first, keys, noise.all());
    copy(applied(root, noise), fields);
    add_to_each(1, as_column(offset), fields);
  };
  return parts;
}

}  // namespace

Gaussian::Gaussian(Vec mean, Mat covariance, Mat precision, Mat square_root, Mat mass)
    : Gaussian(parts_from(mean, covariance, precision, square_root, mass)) {}

}  // namespace whittle
