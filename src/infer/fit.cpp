// Each range needs a new prior, so the search in it is outermost. At one range, the ratio of noise
// to sigma needs only dense factorisations, and sigma and the mean have closed forms.
#include "whittle/fit.hpp"

#include <map>

#include "algebra/maximise.hpp"
#include "infer/checked_observations.hpp"
#include "infer/data_covariance.hpp"
#include "petsc/objects.hpp"
#include "prior/conditions.hpp"
#include "space/function_space.hpp"
#include "whittle/options.hpp"
#include "whittle/prior.hpp"
#include "whittle/timing.hpp"

namespace whittle {
namespace {

const Interval log_ratio_bounds{std::log(1e-4), std::log(1e2)};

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
        sigma_(held(parameters_.sigma, "sigma")),
        range_(held(parameters_.range, "the range")),
        mean_(held(parameters_.mean, "the mean")) {
    if (parameters_.alpha || parameters_.gamma || !parameters_.ranges.empty() ||
        !parameters_.load.empty()) {
      throw InputError(
          "a fit finds sigma and the range, so it cannot take alpha, gamma, ranges or a saved "
          "prior");
    }
    if (observations.noise.size() > 1) throw InputError("a fit takes one noise level, or finds it");
    if (!observations.noise.empty()) noise_ = observations.noise.front();
    if (sigma_) require_sign(*sigma_, Sign::positive, "-" + prefix_ + "prior_sigma");
    noise_variances(observations, local_columns_of(observations.map));
    const std::vector<double> ones(local_columns_of(observations.map), 1.0);
    trend_ = observed(observations.map, as_column(ones)).entries();
    parameters_.sigma = 1;
    parameters_.mean = {};
    parameters_.save.clear();
    parameters_.view = false;
    parameters_.expected_samples = 2 * count_of(trend_);
  }

  Fit run() {
    const Space domain = parameters_.inner.empty() ? space_ : space_.region(parameters_.inner);
    const Mesh& mesh = FunctionSpace::of(domain)->mesh();
    const Interval bounds = log_range_bounds(FunctionSpace::of(domain)->basis());
    const double start = std::clamp(std::log(mesh.box().diagonal() / 4), bounds.low, bounds.high);
    if (const std::optional<Fit> flat = flat_fit(range_.value_or(std::exp(start)))) return *flat;
    if (range_) return with_warnings(at_range(*range_), {-Box::far, Box::far});

    // Walk uphill by factors of 2, then settle the exterior so that the likelihood is smooth.
    const auto likelihood = [&](double log_range) {
      return at_range(std::exp(log_range)).log_likelihood;
    };
    double best = start;
    for (const double step : {M_LN2, -M_LN2}) {
      for (double next = best + step;
           next > bounds.low && next < bounds.high && likelihood(next) > likelihood(best);
           next += step)
        best = next;
      if (best != start) break;
    }
    if (!parameters_.extension_range && general_boundary(parameters_) == Boundary::extension) {
      parameters_.extension_range = std::exp(best);
      seen_.clear();
    }
    const Interval bracket{std::max(bounds.low, best - 1.5 * M_LN2),
                           std::min(bounds.high, best + 1.5 * M_LN2)};
    return with_warnings(at_range(std::exp(maximise(likelihood, best, bracket, 0.02, 0.02))),
                         bounds);
  }

 private:
  std::optional<Fit> flat_fit(double range) const {
    const std::vector<double>& values = observations_.values;
    const double mean =
        mean_.value_or(inner_product(trend_, values) / inner_product(trend_, trend_));
    const double tiny = 1e-12 * (mean != 0 ? std::abs(mean) : 1);
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (sigma_ || !(std::abs(values[i] - mean * trend_[i]) <= tiny)) return std::nullopt;
    }
    warn(space_.comm(),
         "the data are flat, so sigma is next to zero and they say nothing of the range");
    const double noise = std::max(noise_.value_or(0), tiny);
    return Fit{tiny, range, noise, mean, -count_of(values) * std::log(std::sqrt(2 * pi) * noise)};
  }

  const Fit& at_range(double range) {
    const auto near = seen_.lower_bound(range * (1 - 1e-12));
    if (near != seen_.end() && near->first < range * (1 + 1e-12)) return near->second;
    parameters_.range = range;
    const Prior prior(space_, parameters_, prefix_);
    noise_variances(observations_, local_rows_of(prior.covariance()));
    const Phase phase("likelihood");
    DataCovariance data(prior.covariance(), observations_.map);
    Fit best = best_for(data);
    best.range = range;
    broadcast(space_.comm(), best);  // The ranks must agree to the last bit on where to go next.
    return seen_[range] = best;
  }

  Fit at_ratio(DataCovariance& data, double ratio) const {
    data.factorise(1, std::vector(trend_.size(), ratio * ratio));
    std::vector<double> residuals = observations_.values;
    add(-mean_.value_or(0), as_column(trend_), as_column(residuals));
    const auto likelihood = data.likelihood(residuals, mean_ ? std::vector<double>() : trend_);
    const double sigma = sigma_.value_or(
        noise_ > 0.0 ? *noise_ / ratio : std::sqrt(likelihood.form / likelihood.count));
    return {sigma, 0, noise_.value_or(ratio * sigma), mean_.value_or(likelihood.constant),
            likelihood.log_likelihood(sigma * sigma)};
  }

  Fit best_for(DataCovariance& data) const {
    if (noise_ == 0.0 || (noise_ && sigma_)) return at_ratio(data, *noise_ / sigma_.value_or(1));
    const auto likelihood = [&](double log_ratio) {
      return at_ratio(data, std::exp(log_ratio)).log_likelihood;
    };
    constexpr int intervals = 12;
    std::map<double, double> by_likelihood;
    for (int i = 0; i <= intervals; ++i) {
      const double log_ratio =
          log_ratio_bounds.low + (log_ratio_bounds.high - log_ratio_bounds.low) * i / intervals;
      by_likelihood[likelihood(log_ratio)] = log_ratio;
    }
    return at_ratio(data, std::exp(maximise(likelihood, by_likelihood.rbegin()->second,
                                            log_ratio_bounds, 1e-3, 1e-4)));
  }

  Fit with_warnings(const Fit& fit, const Interval& bounds) const {
    const auto warn_if = [&](double gap, const std::string& message) {
      if (gap < 0.02) warn(space_.comm(), "the fit is at a bound: " + message);
    };
    warn_if(std::log(fit.range) - bounds.low,
            "the range is the shortest that the mesh resolves; refine the mesh");
    warn_if(bounds.high - std::log(fit.range),
            "the range is ten times the mesh's size; the data may have a trend");
    if (noise_ == 0.0 || (noise_ && sigma_)) return fit;
    warn_if(std::log(fit.noise / fit.sigma) - log_ratio_bounds.low,
            "the noise is next to nothing beside sigma");
    warn_if(log_ratio_bounds.high - std::log(fit.noise / fit.sigma),
            "the data look like noise alone");
    return fit;
  }

  Space space_;
  const Observations& observations_;
  PriorParameters parameters_;
  std::string prefix_;
  std::optional<double> sigma_;
  std::optional<double> range_;
  std::optional<double> mean_;
  std::optional<double> noise_;
  std::vector<double> trend_;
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
