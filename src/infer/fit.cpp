// Each range needs a new prior, so the search in it is outermost.
#include "whittle/fit.hpp"

#include <map>
#include <utility>

#include "algebra/maximise.hpp"
#include "infer/checked_observations.hpp"
#include "infer/fit_variables.hpp"
#include "infer/newton_search.hpp"
#include "infer/precision_route.hpp"
#include "infer/profile_likelihood.hpp"
#include "petsc/objects.hpp"
#include "prior/matern.hpp"
#include "space/function_space.hpp"
#include "whittle/options.hpp"
#include "whittle/prior.hpp"
#include "whittle/timing.hpp"

namespace whittle {
namespace {

using Variables = FitVariables::Variables;

std::optional<double> held(const Field& field, const std::string& name) {
  if (!field.given()) return std::nullopt;
  if (const auto* value = std::get_if<double>(&field.source())) return *value;
  throw InputError("for a fit, " + name + " must be one number, or be left out");
}

void require_fittable(const PriorParameters& parameters, const std::string& prefix,
                      const FitOptions& options) {
  if (parameters.alpha || parameters.gamma || !parameters.ranges.empty() ||
      !parameters.load.empty()) {
    throw InputError(
        "a fit finds sigma and the range, so it cannot take alpha, gamma, ranges or a saved prior");
  }
  if (options.estimate_anisotropy && !parameters.theta.empty())
    throw InputError("a fit that estimates the anisotropy cannot take theta");
  if (const std::optional<double> sigma = held(parameters.sigma, "sigma"))
    require_sign(*sigma, Sign::positive, "-" + prefix + "prior_sigma");
  parameters.require_consistent(prefix);
}

/// Those of the trials' priors, whose sigma is 1.
PriorParameters standardised(PriorParameters parameters, const Observations& observations) {
  parameters.sigma = 1;
  parameters.mean = {};
  parameters.save.clear();
  parameters.view = false;
  parameters.expected_samples = 2 * count_of(observations.values);
  return parameters;
}

class Fitter {
 public:
  Fitter(Space space, const Observations& observations, const PriorParameters& parameters,
         std::string prefix, const FitOptions& options)
      : space_(std::move(space)),
        domain_(parameters.inner.empty() ? space_ : space_.region(parameters.inner)),
        observations_(observations),
        options_(options),
        prefix_(std::move(prefix)),
        parameters_(standardised(parameters, observations)),
        profile_(observations, held(parameters.sigma, "sigma"), known_mean(parameters.mean)),
        variables_(FunctionSpace::of(domain_)->basis(),
                   {held(parameters.range, "the range"),
                    smoothness(parameters, space_.dimension(), "-" + prefix_ + "prior_"),
                    profile_.log_ratio_bounds(), parameters.sigma.given(),
                    static_cast<double>(observations.values.size())},
                   options) {}

  Fit run() {
    const Interval& bounds = variables_.log_range_bounds();
    const double quarter = std::log(FunctionSpace::of(domain_)->mesh().box().diagonal() / 4);
    const Variables start = variables_.at(std::clamp(quarter, bounds.low, bounds.high), 0);
    if (const std::optional<Fit> flat = profile_.flat_fit()) return described(*flat, start);

    // Many data are seldom gathered for a range near the domain's size, and short ranges cost less.
    const double shorter = std::max((quarter + bounds.low) / 2 + M_LN2, bounds.low);
    route_ = observations_.route;
    const bool needs_exterior = parameters_.boundary == Boundary::extension &&
                                parameters_.inner.empty() && !parameters_.extension_range &&
                                variables_.range_place();
    if (needs_exterior) parameters_.boundary = Boundary::robin;
    const Variables short_start = variables_.at(shorter, 0);
    kriging_at(takes_covariance_route(observations_.map, route_) ? start : short_start);
    const bool is_nested = route_ == Route::covariance;
    Variables found = is_nested ? start : short_start;
    if (needs_exterior) {
      // A constant beta needs no mesher, and finds about the range that the exterior must suit.
      found = is_nested ? nested_search(found, 0.1) : rough_search(found);
      parameters_.boundary = Boundary::extension;
      mesh_exterior_for(found);
      exterior_is_trial_ = true;
    }
    found = is_nested ? nested_search(found, 2e-3) : rough_search(found);
    NewtonSearch search([&](const Variables& point) { return trial(point).log_likelihood; }, found,
                        variables_.bounds(found), variables_.steps());
    if (is_nested && !options_.estimate_nu && !options_.estimate_anisotropy) {
      search.measure_curvature();
    } else if (!search.maximise()) {
      warn(space_.comm(), "the fit did not settle, so the data may not tell all its parameters");
    }
    Fit best = profile_.completed(trial(search.best()));
    best.trials = trials_;
    if (needs_exterior && std::abs(std::log(best.range / *parameters_.extension_range)) < 0.3)
      best.extension_range = parameters_.extension_range;
    best.standard_errors = standard_errors(search, best);
    warn_if_at_bound(search);
    profile_.warn_if_doubtful(best);
    return best;
  }

 private:
  std::optional<ProfileLikelihood::Mean> known_mean(const Field& mean) const {
    if (!mean.given()) return std::nullopt;
    if (const auto* constant = std::get_if<double>(&mean.source())) return *constant;
    noise_variances(observations_, domain_.local_size());
    if (parameters_.inner.empty()) return observe(observations_.map, space_.interpolate(mean));
    PriorParameters with_mean = parameters_;
    with_mean.mean = mean;
    return observe(observations_.map, Prior(space_, with_mean, prefix_).mean());
  }

  /// Brent's method in the range, with the best ratio at each, which dense factors make cheap.
  Variables nested_search(const Variables& start, double tolerance) {
    std::map<double, Variables> best_at;
    const auto likelihood = [&](double log_range) {
      if (best_at.count(log_range) == 0) {
        const Variables point = variables_.at(log_range, 0);
        best_at[log_range] = !variables_.ratio_place() ? point : with_best_ratio(log_range);
      }
      return trial(best_at[log_range]).log_likelihood;
    };
    const std::optional<std::size_t> place = variables_.range_place();
    double log_range = place ? start[*place] : 0;
    if (place) {
      const Bracket bracket =
          bracket_maximum(likelihood, log_range, variables_.log_range_bounds(), M_LN2, 2);
      if (hold_exterior(best_at[bracket.best])) best_at = {*best_at.find(bracket.best)};
      log_range = maximise(likelihood, bracket, tolerance);
    }
    likelihood(log_range);
    return best_at[log_range];
  }

  Variables with_best_ratio(double log_range, double drop = 10, double tolerance = 1e-4) {
    const auto likelihood = [&](double log_ratio) {
      return trial(variables_.at(log_range, log_ratio)).log_likelihood;
    };
    const Bracket bracket = bracket_maximum(likelihood, profile_.likely_log_ratio(),
                                            profile_.log_ratio_bounds().value(), 1, drop);
    return variables_.at(log_range, maximise(likelihood, bracket, tolerance));
  }

  /// One variable at a time, to where Newton's method can take over.
  Variables rough_search(const Variables& start) {
    const std::optional<std::size_t> place = variables_.range_place();
    double log_range = place ? start[*place] : 0;
    const Interval& bounds = variables_.log_range_bounds();
    Variables point;
    for (;; log_range = std::max(log_range - 1, bounds.low)) {
      point = variables_.at(log_range, profile_.likely_log_ratio());
      if (std::isfinite(trial(point).log_likelihood)) break;
      if (!place || log_range == bounds.low) throw InputError(failure_);
    }
    if (variables_.ratio_place()) point = with_best_ratio(log_range, 1, 0.15);
    if (place) {
      const auto likelihood = [&](double value) {
        point[*place] = value;
        return trial(point).log_likelihood;
      };
      point[*place] = bracket_maximum(likelihood, log_range, bounds, M_LN2, 1).best;
    }
    hold_exterior(point);
    return point;
  }

  /// Trials share one exterior, which keeps the likelihood smooth and spares meshing. It is meshed
  /// again, once, if it does not suit the range that the data point to. False if it stays.
  bool hold_exterior(const Variables& point) {
    if (!std::exchange(exterior_is_trial_, false)) return false;
    const double ratio = variables_.range(point) / *parameters_.extension_range;
    if (ratio > 0.5 && ratio < 1.5) return false;
    mesh_exterior_for(point);
    return true;
  }

  /// The trials so far then no longer count.
  void mesh_exterior_for(const Variables& point) {
    parameters_.extension_range = variables_.range(point);
    seen_.clear();
    prior_at_.reset();
  }

  SimpleKriging& kriging_at(const Variables& point) {
    if (prior_at_ == variables_.of_prior(point)) return *kriging_;
    parameters_.range = variables_.range(point);
    if (variables_.nu_place()) {
      parameters_.exponent.reset();
      parameters_.nu = variables_.nu(point);
    }
    if (const auto axes = variables_.axes(point))
      parameters_.theta.assign(axes->theta.begin(), axes->theta.end());
    const Prior prior(space_, parameters_, prefix_);
    noise_variances(observations_, local_rows_of(prior.covariance()));
    const Phase phase("likelihood");
    route_ = chosen_route(prior, observations_.map, route_);
    if (route_ == Route::precision) parameters_.expected_samples = 0;
    kriging_ = make_kriging(route_, prior, {prior, observations_.map, observations_.within_cell},
                            std::move(kriging_));
    prior_at_ = variables_.of_prior(point);
    return *kriging_;
  }

  const Fit& trial(const Variables& point) {
    if (const auto found = seen_.find(point); found != seen_.end()) return found->second;
    SimpleKriging& kriging = kriging_at(point);
    const Phase phase("likelihood");
    Fit result;
    try {
      result = profile_.at_ratio(kriging, variables_.ratio(point));
    } catch (const IllConditioned& error) {
      failure_ = error.what();
      result.log_likelihood = -Box::far;
    }
    // The ranks must agree to the last bit on where to go next.
    for (double* number : {&result.log_likelihood, &result.sigma, &result.noise})
      broadcast(space_.comm(), *number);
    result = described(std::move(result), point);
    ++trials_;
    if (seen_.empty() || result.log_likelihood > best_so_far_.log_likelihood) best_so_far_ = result;
    if (options_.progress) {
      best_so_far_.trials = trials_;
      options_.progress(profile_.completed(best_so_far_));
    }
    return seen_[point] = std::move(result);
  }

  Fit described(Fit fit, const Variables& point) const {
    fit.range = variables_.range(point);
    fit.nu = variables_.nu(point);
    fit.route = route_;
    if (const auto axes = variables_.axes(point)) {
      fit.theta = axes->theta;
      fit.angles = axes->angles;
      for (const double stretch : axes->stretches) fit.ranges.push_back(stretch * fit.range);
    }
    return fit;
  }

  StandardErrors standard_errors(const NewtonSearch& search, const Fit& best) {
    const auto is_free = [&](std::optional<std::size_t> place) {
      return place && !search.is_pinned(*place);
    };
    const auto of_formula = [&](const NewtonSearch::Function& formula) -> std::optional<double> {
      const std::optional<double> variance = search.variance_of_formula(formula);
      if (!(variance > 0.0)) return std::nullopt;
      return std::sqrt(*variance);
    };
    // The profile leaves out how uncertain the overall scale is.
    const auto of_scale = [&](double Fit::*member) -> std::optional<double> {
      const std::optional<double> variance = search.variance_of(
          [&](const Variables& point) { return std::log(trial(point).*member); });
      if (!variance || *variance + profile_.variance_of_log_scale() == 0) return std::nullopt;
      return best.*member * std::sqrt(*variance + profile_.variance_of_log_scale());
    };
    StandardErrors errors;
    errors.sigma = of_scale(&Fit::sigma);
    if (observations_.noise.empty() && is_free(variables_.ratio_place()))
      errors.noise = of_scale(&Fit::noise);
    errors.range = of_formula([&](const Variables& point) { return variables_.range(point); });
    errors.nu = of_formula([&](const Variables& point) { return variables_.nu(point); });
    for (std::size_t i = 0; i < best.ranges.size(); ++i) {
      const auto range = [&](const Variables& point) { return described({}, point).ranges[i]; };
      if (const auto error = of_formula(range)) errors.ranges.push_back(*error);
    }
    for (std::size_t i = 0; i < best.angles.size(); ++i) {
      const auto turn = [&](const Variables& point) {
        return std::remainder(described({}, point).angles[i] - best.angles[i], 180);
      };
      if (const auto error = of_formula(turn)) errors.angles.push_back(*error);
    }
    if (errors.ranges.size() < best.ranges.size()) errors.ranges.clear();
    if (errors.angles.size() < best.angles.size()) errors.angles.clear();
    return errors;
  }

  void warn_if_at_bound(const NewtonSearch& search) const {
    const Variables& point = search.best();
    const std::vector<Interval> bounds = variables_.bounds(point);
    const auto check_place = [&](std::optional<std::size_t> place, const char* low,
                                 const char* high) {
      if (!place) return;
      const auto say = [&](const std::string& cause) {
        warn(space_.comm(), "the fit is at a bound: " + cause);
      };
      if (point[*place] - bounds[*place].low < 0.02) return say(low);
      if (bounds[*place].high - point[*place] < 0.02) return say(high);
      if (search.is_pinned(*place) && !failure_.empty()) say("beyond it, " + failure_);
    };
    check_place(variables_.range_place(),
                "the range is the shortest that the mesh resolves; refine the mesh",
                "the range is ten times the mesh's size; the data may have a trend");
    check_place(variables_.nu_place(), "nu is the least that is tried",
                "nu is the greatest that is tried; the data may be smoother still");
  }

  Space space_;
  Space domain_;
  const Observations& observations_;
  const FitOptions& options_;
  std::string prefix_;
  PriorParameters parameters_;
  ProfileLikelihood profile_;
  FitVariables variables_;

  Route route_ = Route::covariance;
  bool exterior_is_trial_ = false;
  std::optional<Variables> prior_at_;  ///< Where `kriging_` was made.
  std::unique_ptr<SimpleKriging> kriging_;
  std::map<Variables, Fit> seen_;
  int trials_ = 0;
  Fit best_so_far_;
  std::string failure_;  ///< Why a trial had no likelihood, if one had none.
};

}  // namespace

Fit fit(const Space& space, const Observations& observations, const PriorParameters& parameters,
        const std::string& prefix, const FitOptions& options) {
  if (observations.map == nullptr) throw InputError("there are no observations");
  const PriorParameters wanted = with_options(space.comm(), parameters, prefix);
  require_fittable(wanted, prefix, options);
  return Fitter(space, observations, wanted, prefix, options).run();
}

Fit fit(DM dm, const Observations& observations, const PriorParameters& parameters,
        const std::string& prefix, const FitOptions& options) {
  return fit(Space(dm), observations, parameters, prefix, options);
}

}  // namespace whittle
