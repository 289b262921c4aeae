#include "infer/nonlinear/inverse_problem.hpp"

#include <array>
#include <cmath>
#include <exception>
#include <limits>

#include "algebra/products.hpp"
#include "matern/noise.hpp"
#include "petsc/objects.hpp"
#include "petsc/ownership.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

constexpr double failed = std::numeric_limits<double>::infinity();

/// An entry without variance has a row of zeros in C. One product finds those rows, where the
/// variance itself could cost many.
std::vector<bool> entries_with_variance(const Gaussian& prior) {
  Mat covariance = prior.covariance();
  const std::vector<PetscInt> rows = global_indices(comm_of(covariance), local_rows_of(covariance));
  DenseMatrix load(count_of(rows), 1);
  fill_with_noise(probing_seed, 0, {rows.begin(), rows.end()}, load.all());
  const DenseMatrix image = applied(covariance, load);
  std::vector<bool> varies;
  for (const double entry : image.entries()) varies.push_back(entry != 0);
  return varies;
}

}  // namespace

InverseProblem::InverseProblem(const Gaussian& prior, Misfit misfit)
    : prior_(prior),
      misfit_(std::move(misfit)),
      varies_(entries_with_variance(prior)),
      input_(prior.create_vector()),
      output_(prior.create_vector()) {}

MPI_Comm InverseProblem::comm() const {
  return comm_of(input_);
}

void InverseProblem::call(ConstColumns field, const std::function<void(Vec)>& function) {
  copy(field, WriteAccess(input_));
  std::exception_ptr own;
  try {
    collectively(comm(), [&] {
      try {
        function(input_);
      } catch (...) {
        own = std::current_exception();
        throw;
      }
    });
  } catch (const Error&) {
    if (own) std::rethrow_exception(own);  // So that the caller can catch it by its type.
    throw;
  }
}

double InverseProblem::agreed_value(ConstColumns field,
                                    const std::function<double(Vec)>& function) {
  double value = failed;
  call(field, [&](Vec input) {
    try {
      value = function(input);
    } catch (const ModelFailure&) {
      value = failed;
    }
  });
  if (!std::isfinite(value)) value = failed;
  std::array<double, 2> extremes{value, -value};
  reduce_each(comm(), extremes, MPI_MAX);
  const double greatest = extremes[0];
  const double least = -extremes[1];
  if (greatest != failed && greatest - least > 1e-9 * (1 + std::abs(greatest))) {
    throw InputError("the misfit differs between the ranks, from " + to_text(least) + " to " +
                     to_text(greatest) + "; each must give the sum over all of them");
  }
  return greatest;
}

bool InverseProblem::take_output(Columns load) const {
  const ReadAccess output(output_);
  bool finite = true;
  for (PetscInt i = 0; i < load.rows; ++i) {
    load.data[i] = varies_[i] ? output.data[i] : 0;
    finite = finite && std::isfinite(load.data[i]);
  }
  return !any_rank(comm(), !finite);
}

double InverseProblem::value(ConstColumns field) {
  if (misfit_.value) return agreed_value(field, misfit_.value);
  return agreed_value(field, [&](Vec input) { return misfit_.value_and_gradient(input, output_); });
}

double InverseProblem::value_and_gradient(ConstColumns field, Columns gradient) {
  ++evaluations_;
  check(VecZeroEntries(output_));
  const double value =
      agreed_value(field, [&](Vec input) { return misfit_.value_and_gradient(input, output_); });
  return take_output(gradient) ? value : failed;
}

DenseMatrix InverseProblem::hessian_product(ConstColumns direction) {
  ++hessian_products_;
  check(VecZeroEntries(output_));
  call(direction, [&](Vec input) { misfit_.hessian_product(input, output_); });
  DenseMatrix product(rows(), 1);
  if (!take_output(product.all())) throw Error("the misfit's Hessian product is not finite");
  return product;
}

DenseMatrix InverseProblem::admitted(Vec field, const std::string& name) const {
  DenseMatrix result{ReadAccess(field)};
  require_rows(prior_.covariance(), result.rows(), name);
  const ReadAccess mean(prior_.mean());
  bool finite = true;
  for (PetscInt i = 0; i < rows(); ++i) {
    if (!varies_[i]) result(i, 0) = mean.data[i];
    finite = finite && std::isfinite(result(i, 0));
  }
  if (any_rank(comm(), !finite)) throw InputError(name + " has entries that are not finite");
  return result;
}

double InverseProblem::dot(ConstColumns load, ConstColumns field) const {
  return inner_products(comm(), load, field)(0, 0);
}

Handle<Vec> InverseProblem::to_vector(ConstColumns entries) const {
  Handle<Vec> vector = prior_.create_vector();
  copy(entries, WriteAccess(vector));
  return vector;
}

void require_derivatives(const Misfit& misfit) {
  if (!misfit.value_and_gradient || !misfit.hessian_product)
    throw InputError("the misfit needs both value_and_gradient and hessian_product");
}

}  // namespace whittle
