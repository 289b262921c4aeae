#include "infer/profile_likelihood.hpp"

#include "infer/checked_observations.hpp"
#include "petsc/objects.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

double largest_size(const std::vector<double>& values) {
  double largest = 0;
  for (const double value : values) {
    if (!(std::abs(value) <= largest)) largest = std::abs(value);
  }
  return largest;
}

}  // namespace

ProfileLikelihood::ProfileLikelihood(const Observations& observations, std::optional<double> sigma,
                                     const std::optional<Mean>& mean)
    : comm_(comm_of(observations.map)), sigma_(sigma), has_constant_(!mean) {
  if (observations.noise.size() > 1) throw InputError("a fit takes one noise level, or finds it");
  noise_variances(observations, local_columns_of(observations.map));
  deviations_ = gaussian_values(observations);
  DenseMatrix columns = trend_values(observations.covariates, has_constant_, count_of(deviations_));
  constant_term_ = log_jacobian(observations);
  if (!observations.noise.empty()) {
    noise_ = observations.noise.front();
    repeats_ = average_repeats(observations, deviations_);
    if (*noise_ > 0) constant_term_ += repeats_.log_likelihood(*noise_);
  }
  size_ = largest_size(deviations_);

  const std::vector<double> ones(local_columns_of(observations.map), 1.0);
  const DenseMatrix of_ones = observed(observations.map, as_column(ones));
  if (!mean) {
    copy(of_ones, columns.first(1));
  } else if (const auto* constant = std::get_if<double>(&*mean)) {
    add(-(known_constant_ = *constant), of_ones, as_column(deviations_));
  } else {
    add(-1, as_column(std::get<std::vector<double>>(*mean)), as_column(deviations_));
  }
  trend_ = Trend(columns, trend_names(observations.covariates, has_constant_), has_constant_);
  least_squares_ = trend_.remove_from(deviations_);
  spread_ = largest_size(deviations_);
  if (!(spread_ < 1e130) || (spread_ > 1e-12 * size_ && spread_ < 1e-130))
    throw InputError("the values are too large or too small for a fit; check the units");
}

Fit ProfileLikelihood::with_trend(Fit fit, Trend::Estimate estimate) const {
  add(1, as_column(least_squares_), as_column(estimate.coefficients));
  fit.coefficients = trend_.coefficients(estimate, fit.sigma * fit.sigma);
  fit.mean = has_constant_ ? estimate.coefficients.front() : known_constant_;
  return fit;
}

std::optional<Fit> ProfileLikelihood::flat_fit() const {
  const double tiny = size_ > 0 ? 1e-12 * size_ : spread_ > 0 ? 0 : 1e-12;
  if (sigma_ || spread_ > tiny) return std::nullopt;
  warn(comm_, std::string("the data are ") +
                  (trend_.size() > (has_constant_ ? 1 : 0) ? "their trend alone" : "flat") +
                  ", so sigma is next to zero and they say nothing of the range");
  const double noise = std::max(noise_.value_or(0), tiny);
  Trend::Estimate exact;
  exact.coefficients.resize(trend_.size());
  return with_trend(
      {tiny, 0, noise, 0, -count_of(deviations_) * std::log(std::sqrt(2 * pi) * noise)}, exact);
}

// Whichever of the two is given, the other can reach the size of the data.
std::optional<Interval> ProfileLikelihood::log_ratio_bounds() const {
  if (noise_ == 0.0 || (noise_ && sigma_)) return std::nullopt;
  Interval bounds{std::log(1e-4), std::log(1e2)};
  if (noise_) bounds.low += std::min(0.0, std::log(*noise_) - std::log(spread_));
  if (sigma_) bounds.high = std::max(bounds.high, std::log(10 * spread_ / *sigma_));
  return bounds;
}

double ProfileLikelihood::likely_log_ratio() const {
  const std::optional<Interval> bounds = log_ratio_bounds();
  if (!bounds) return 0;
  return std::clamp(noise_ ? std::log(*noise_) - std::log(spread_ / 2) : std::log(0.3), bounds->low,
                    bounds->high);
}

Fit ProfileLikelihood::at_ratio(SimpleKriging& kriging, std::optional<double> free_ratio) const {
  const double ratio = free_ratio ? *free_ratio : noise_.value() / sigma_.value_or(1);
  kriging.factorise(std::vector(deviations_.size(), ratio * ratio));
  Trend::Estimate estimate = trend_.estimate(kriging, deviations_);
  Likelihood likelihood = estimate.likelihood;
  for (const PetscInt row : repeats_.rows) {
    likelihood.log_determinant -= std::log(kriging.noise_variances()[row]);
    likelihood.count -= 1;
  }
  const double sigma = sigma_.value_or(
      noise_ > 0.0 ? *noise_ / ratio : std::sqrt(likelihood.form / likelihood.count));
  return with_trend(
      {sigma, 0, noise_.value_or(ratio * sigma), 0, likelihood.log_likelihood(sigma * sigma)},
      std::move(estimate));
}

Fit ProfileLikelihood::completed(Fit fit) const {
  fit.log_likelihood += constant_term_;
  return fit;
}

double ProfileLikelihood::variance_of_log_scale() const {
  return sigma_ || noise_ > 0.0 ? 0 : 0.5 / (count_of(deviations_) - count_of(repeats_.rows));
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
  const std::optional<Interval> bounds = log_ratio_bounds();
  if (!bounds) return;
  const double log_ratio = std::log(fit.noise / fit.sigma);
  if (log_ratio < bounds->low + 0.02)
    warn(comm_, "the fit is at a bound: the noise is next to nothing beside sigma");
  if (log_ratio > std::log(1e2) - 0.02)
    warn(comm_, "the fit is at a bound: the data look like noise alone");
}

}  // namespace whittle
