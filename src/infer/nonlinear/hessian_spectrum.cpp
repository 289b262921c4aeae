// Lanczos's method runs until what its basis leaves of the Hessian is below the tolerance. That
// remainder, and not the accuracy of each pair, is what the posterior's error depends on. One run
// finds a repeated eigenvalue only once, so runs from new starts follow until one finds nothing.
#include "infer/nonlinear/hessian_spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "infer/eigenpairs.hpp"
#include "matern/noise.hpp"
#include "petsc/objects.hpp"
#include "petsc/sorting.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

/// The Hessian on the latest few vectors stands for the remainder.
constexpr PetscInt window = 3;

double norm_of(DenseMatrix symmetric) {
  const std::vector<double> values = diagonalise(symmetric);
  return values.empty() ? 0 : std::max(values.front(), -values.back());
}

class Search {
 public:
  Search(InverseProblem& problem, double tolerance, std::int64_t most_products)
      : problem_(problem),
        lanczos_(problem),
        tolerance_(tolerance),
        last_product_(problem.hessian_products() + most_products) {}

  const Lanczos& basis() const { return lanczos_; }

  /// False if the products ran out.
  bool complete() {
    for (std::uint64_t run = 0; may_multiply(); ++run) {
      // A sample is white noise in the inner product of Q, and is the same on any number of ranks.
      DenseMatrix start = deviations(problem_.prior(), probing_seed, run, 1);
      lanczos_.deflate(start.all());
      lanczos_.start_from(problem_.hessian_product(start));
      const PetscInt first = lanczos_.size();
      bool found = false;
      while (lanczos_.coupling() > 1e-4 * tolerance_) {
        if (!may_multiply()) return false;
        lanczos_.step();
        const PetscInt count = std::min(window, lanczos_.size() - first);
        const double remainder = norm_of(lanczos_.projection(lanczos_.size() - count, count));
        found = found || remainder > tolerance_;
        if (count == window && std::max(remainder, lanczos_.coupling()) <= tolerance_) break;
      }
      if (!found) return true;
    }
    return false;
  }

 private:
  bool may_multiply() const { return problem_.hessian_products() < last_product_; }

  InverseProblem& problem_;
  Lanczos lanczos_;
  double tolerance_;
  std::int64_t last_product_;
};

/// The places of the eigenvalues above the tolerance, from those that change the variance most.
std::vector<PetscInt> by_effect(const std::vector<double>& values, double tolerance) {
  std::vector<double> effects(values.size());
  std::transform(values.begin(), values.end(), effects.begin(),
                 [](double value) { return std::abs(std::log1p(value)); });
  std::vector<PetscInt> places;
  for (const PetscInt place : sequence_of(effects, std::greater<>())) {
    if (std::abs(values[place]) > tolerance) places.push_back(place);
  }
  return places;
}

}  // namespace

HessianSpectrum hessian_spectrum(InverseProblem& problem, double tolerance, PetscInt most_rank) {
  const PetscInt products_before = problem.hessian_products();
  const PetscInt unknowns = rows_of(problem.prior().covariance());
  // A limit that no rank can exceed is no limit. Each pair then takes at most a start and a step.
  Search search(
      problem, tolerance,
      20 + (most_rank < unknowns ? std::int64_t{most_rank} * 6 / 5 : std::int64_t{unknowns} * 2));
  const bool complete = search.complete();

  DenseMatrix rotation = search.basis().projection(0, search.basis().size());
  const std::vector<double> values = diagonalise(rotation);
  if (!values.empty() && values.back() <= -1) {
    throw Error("the misfit's Hessian has the eigenvalue " + to_text(values.back(), 3) +
                " against the prior's precision, so the field that was found is no minimum; give "
                "another start, or run check_derivatives");
  }
  std::vector<PetscInt> kept = by_effect(values, tolerance);
  HessianSpectrum spectrum;
  spectrum.cut_short = !complete || count_of(kept) > most_rank;
  spectrum.products = problem.hessian_products() - products_before;
  kept.resize(std::min(count_of(kept), most_rank));
  std::sort(kept.begin(), kept.end());
  DenseMatrix coefficients(rotation.rows(), count_of(kept));
  for (PetscInt i = 0; i < count_of(kept); ++i) {
    spectrum.values.push_back(values[kept[i]]);
    copy(rotation.all().slice(kept[i], 1), coefficients.all().slice(i, 1));
  }
  spectrum.vectors = search.basis().combined(coefficients);
  return spectrum;
}

}  // namespace whittle
