#include "infer/profile_likelihood.hpp"

#include "algebra/maximise.hpp"
#include "infer/checked_observations.hpp"
#include "petsc/objects.hpp"
#include "support/text.hpp"

namespace whittle {

ProfileLikelihood::ProfileLikelihood(const Observations& observations, std::optional<double> sigma,
                                     std::optional<double> mean)
    : comm_(comm_of(observations.map)),
      sigma_(sigma),
      mean_(mean),
      deviations_(observations.values) {
  if (observations.noise.size() > 1) throw InputError("a fit takes one noise level, or finds it");
  noise_variances(observations, local_columns_of(observations.map));
  if (!observations.noise.empty()) {
    noise_ = observations.noise.front();
    repeats_ = average_repeats(observations.map, deviations_);
  }
  const std::vector<double> ones(local_columns_of(observations.map), 1.0);
  trend_ = observed(observations.map, as_column(ones)).entries();
  centre_ = mean_.value_or(inner_product(trend_, deviations_) / inner_product(trend_, trend_));
  if (!mean_ && inner_product(trend_, trend_) == 0)
    throw InputError("these observations cannot tell a constant mean; give it");
  add(-centre_, as_column(trend_), as_column(deviations_));
  for (const double deviation : deviations_) spread_ = std::max(spread_, std::abs(deviation));
  if (!std::isfinite(centre_) || spread_ > 1e130 || (spread_ > 0 && spread_ < 1e-130))
    throw InputError("the values are too large or too small for a fit; check the units");
}

std::optional<Fit> ProfileLikelihood::flat_fit() const {
  const double tiny = centre_ != 0 ? 1e-12 * std::abs(centre_) : spread_ > 0 ? 0 : 1e-12;
  if (sigma_ || spread_ > tiny) return std::nullopt;
  warn(comm_, "the data are flat, so sigma is next to zero and they say nothing of the range");
  const double noise = std::max(noise_.value_or(0), tiny);
  return Fit{tiny, 0, noise, centre_, -count_of(trend_) * std::log(std::sqrt(2 * pi) * noise)};
}

// Whichever of the two is given, the other can reach the size of the data.
Interval ProfileLikelihood::log_ratio_bounds() const {
  const double low = std::log(1e-4);
  const double high = std::log(1e2);
  if (noise_) return {low + std::min(0.0, std::log(*noise_) - std::log(spread_)), high};
  if (sigma_) return {low, std::max(high, std::log(10 * spread_ / *sigma_))};
  return {low, high};
}

Fit ProfileLikelihood::at_ratio(DataCovariance& data, double ratio) const {
  data.factorise(std::vector(trend_.size(), ratio * ratio));
  auto likelihood = data.likelihood(deviations_, mean_ ? std::vector<double>() : trend_);
  for (const PetscInt row : repeats_.rows) {
    likelihood.log_determinant -= std::log(data.noise_variances()[row]);
    likelihood.count -= 1;
  }
  const double sigma = sigma_.value_or(
      noise_ > 0.0 ? *noise_ / ratio : std::sqrt(likelihood.form / likelihood.count));
  return {sigma, 0, noise_.value_or(ratio * sigma), centre_ + likelihood.constant,
          likelihood.log_likelihood(sigma * sigma)};
}

Fit ProfileLikelihood::best_for(DataCovariance& data) const {
  if (has_fixed_ratio()) return at_ratio(data, *noise_ / sigma_.value_or(1));
  const auto likelihood = [&](double log_ratio) {
    return at_ratio(data, std::exp(log_ratio)).log_likelihood;
  };
  const Interval bounds = log_ratio_bounds();
  const double start = noise_ ? std::log(*noise_) - std::log(spread_ / 2) : std::log(0.3);
  const Bracket bracket =
      bracket_maximum(likelihood, std::clamp(start, bounds.low, bounds.high), bounds, 1, 10);
  return at_ratio(data, std::exp(maximise(likelihood, bracket, 1e-4)));
}

void ProfileLikelihood::warn_if_doubtful(const Fit& fit) const {
  if (noise_ && repeats_.squares > 25 * count_of(repeats_.rows) * *noise_ * *noise_) {
    warn(comm_, "repeated measurements at one point differ by about " +
                    to_text(std::sqrt(repeats_.squares / count_of(repeats_.rows)), 2) +
                    ", which is far more than the noise; they count as their average");
  }
  if (noise_ && !sigma_ && fit.sigma > 10 * std::max(spread_, *noise_)) {
    warn(comm_,
         "sigma is far larger than the data's spread, so close measurements may differ by more "
         "than the noise and the smoothness allow; fit the noise too, or lower nu");
  }
  if (has_fixed_ratio()) return;
  const Interval bounds = log_ratio_bounds();
  const double log_ratio = std::log(fit.noise / fit.sigma);
  if (log_ratio < bounds.low + 0.02)
    warn(comm_, "the fit is at a bound: the noise is next to nothing beside sigma");
  if (log_ratio > std::log(1e2) - 0.02)
    warn(comm_, "the fit is at a bound: the data look like noise alone");
}

}  // namespace whittle
