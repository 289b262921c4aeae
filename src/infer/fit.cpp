// Each range needs a new prior, so the search in it is outermost.
#include "whittle/fit.hpp"

#include <map>

#include "algebra/maximise.hpp"
#include "infer/checked_observations.hpp"
#include "infer/profile_likelihood.hpp"
#include "petsc/objects.hpp"
#include "prior/conditions.hpp"
#include "space/function_space.hpp"
#include "whittle/options.hpp"
#include "whittle/prior.hpp"
#include "whittle/timing.hpp"

namespace whittle {
namespace {

std::optional<double> held(const Field& field, const std::string& name) {
  if (!field.given()) return std::nullopt;
  if (const auto* value = std::get_if<double>(&field.source())) return *value;
  throw InputError("for a fit, " + name + " must be one number, or be left out");
}

/// From about the shortest range that the mesh resolves to ten diagonals.
Interval log_range_bounds(const Basis& basis) {
  const Mesh& mesh = basis.mesh();
  std::array<double, 2> sums{};
  for (const Corners& cell : mesh.cells) {
    const Simplex simplex = mesh.simplex(cell);
    sums = {sums[0] + simplex.measure() * simplex.size(), sums[1] + simplex.measure()};
  }
  reduce_each(mesh.comm(), sums, MPI_SUM);
  return {std::log(2.6 * sums[0] / sums[1] / basis.nodes_per_cell_size()),
          std::log(10 * mesh.box().diagonal())};
}

class Fitter {
 public:
  Fitter(Space space, const Observations& observations, PriorParameters parameters,
         std::string prefix)
      : space_(std::move(space)),
        observations_(observations),
        parameters_(std::move(parameters)),
        prefix_(std::move(prefix)),
        range_(held(parameters_.range, "the range")),
        profile_(observations, held(parameters_.sigma, "sigma"),
                 held(parameters_.mean, "the mean")) {
    if (parameters_.alpha || parameters_.gamma || !parameters_.ranges.empty() ||
        !parameters_.load.empty()) {
      throw InputError(
          "a fit finds sigma and the range, so it cannot take alpha, gamma, ranges or a saved "
          "prior");
    }
    if (const std::optional<double> sigma = held(parameters_.sigma, "sigma"))
      require_sign(*sigma, Sign::positive, "-" + prefix_ + "prior_sigma");
    parameters_.sigma = 1;
    parameters_.mean = {};
    parameters_.save.clear();
    parameters_.view = false;
    parameters_.expected_samples = 2 * count_of(observations.values);
  }

  Fit run() {
    const Space domain = parameters_.inner.empty() ? space_ : space_.region(parameters_.inner);
    const Mesh& mesh = FunctionSpace::of(domain)->mesh();
    const Interval bounds = log_range_bounds(FunctionSpace::of(domain)->basis());
    const double start = std::clamp(std::log(mesh.box().diagonal() / 4), bounds.low, bounds.high);
    if (std::optional<Fit> flat = profile_.flat_fit()) {
      flat->range = range_.value_or(std::exp(start));
      return *flat;
    }
    Fit best = at_range(range_ ? *range_ : std::exp(best_log_range(start, bounds)));
    best.log_likelihood += profile_.constant_term();
    if (!range_) warn_if_at_bound(std::log(best.range), bounds);
    profile_.warn_if_doubtful(best);
    return best;
  }

 private:
  double best_log_range(double start, const Interval& bounds) {
    const auto likelihood = [&](double log_range) {
      return at_range(std::exp(log_range)).log_likelihood;
    };
    const Bracket bracket = bracket_maximum(likelihood, start, bounds, M_LN2, 2);
    // With one exterior from here on, the likelihood is smooth.
    if (!parameters_.extension_range && general_boundary(parameters_) == Boundary::extension) {
      parameters_.extension_range = std::exp(bracket.best);
      seen_ = {*seen_.find(*parameters_.extension_range)};
    }
    return maximise(likelihood, bracket, 2e-3);
  }

  const Fit& at_range(double range) {
    if (const auto found = seen_.find(range); found != seen_.end()) return found->second;
    parameters_.range = range;
    const Prior prior(space_, parameters_, prefix_);
    noise_variances(observations_, local_rows_of(prior.covariance()));
    const Phase phase("likelihood");
    DataCovariance data(prior.covariance(), {prior, observations_.map, observations_.within_cell});
    Fit best = profile_.best_for(data);
    best.range = range;
    broadcast(space_.comm(), best);  // The ranks must agree to the last bit on where to go next.
    return seen_[range] = best;
  }

  void warn_if_at_bound(double log_range, const Interval& bounds) const {
    const auto warn_if = [&](double gap, const std::string& message) {
      if (gap < 0.02) warn(space_.comm(), "the fit is at a bound: " + message);
    };
    warn_if(log_range - bounds.low,
            "the range is the shortest that the mesh resolves; refine the mesh");
    warn_if(bounds.high - log_range,
            "the range is ten times the mesh's size; the data may have a trend");
  }

  Space space_;
  const Observations& observations_;
  PriorParameters parameters_;
  std::string prefix_;
  std::optional<double> range_;
  ProfileLikelihood profile_;
  std::map<double, Fit> seen_;
};

}  // namespace

Fit fit(const Space& space, const Observations& observations, const PriorParameters& parameters,
        const std::string& prefix) {
  if (observations.map == nullptr) throw InputError("there are no observations");
  return Fitter(space, observations, with_options(space.comm(), parameters, prefix), prefix).run();
}

Fit fit(DM dm, const Observations& observations, const PriorParameters& parameters,
        const std::string& prefix) {
  return fit(Space(dm), observations, parameters, prefix);
}

}  // namespace whittle
