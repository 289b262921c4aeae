#include <algorithm>
#include <cmath>
#include <numeric>

#include "whittle/chain.hpp"

namespace whittle {
namespace {

/// Means of successive runs of values, less the whole mean. They have the same error of the mean as
/// the values, and are few enough for autocovariances by their definition.
std::vector<double> centred_batches(const Trace& trace) {
  constexpr std::size_t most = 1 << 14;
  const std::size_t length = (trace.values.size() + most - 1) / most;
  const double mean = trace.mean();
  std::vector<double> batches(trace.values.size() / length, 0.0);
  for (std::size_t i = 0; i < batches.size() * length; ++i)
    batches[i / length] += (trace.values[i] - mean) / length;
  return batches;
}

}  // namespace

double Trace::mean() const {
  return values.empty() ? NAN : std::accumulate(values.begin(), values.end(), 0.0) / values.size();
}

double Trace::variance() const {
  if (values.size() < 2) return NAN;
  const double centre = mean();
  double sum = 0;
  for (const double value : values) sum += (value - centre) * (value - centre);
  return sum / (values.size() - 1);
}

double Trace::effective_sample_size() const {
  if (std::adjacent_find(values.begin(), values.end(), std::not_equal_to<>()) == values.end())
    return NAN;
  const std::vector<double> series = centred_batches(*this);
  const auto autocovariance = [&](std::size_t lag) {
    return std::inner_product(series.begin() + lag, series.end(), series.begin(), 0.0) /
           series.size();
  };
  // For a reversible chain, the sums of successive pairs are positive and fall (Geyer, 1992).
  double sum = -autocovariance(0);
  double pair = INFINITY;
  for (std::size_t lag = 0; lag + 1 < series.size(); lag += 2) {
    pair = std::min(autocovariance(lag) + autocovariance(lag + 1), pair);
    if (!(pair > 0)) break;
    sum += 2 * pair;
  }
  // These chains are never better than independent samples.
  return std::min(variance() * series.size() / std::max(sum, 0.0), 1.0 * values.size());
}

double Trace::standard_error() const {
  return std::sqrt(variance() / effective_sample_size());
}

}  // namespace whittle
