#include "prior/check/profile.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "petsc/communication.hpp"

namespace whittle {
namespace {

constexpr double curve_length = 2;
constexpr double nearest = 0.75;
constexpr double spacing = 0.02;
constexpr int knots = 26;

}  // namespace

MaternProfile::MaternProfile(double nu, double range_factor)
    : correlation_(nu), range_factor_(range_factor) {
  for (int knot = 0; knot < knots; ++knot) near_range_.push_back((*this)(nearest + knot * spacing));
}

std::optional<double> MaternProfile::distance_near_range(double correlation) const {
  if (correlation >= near_range_.front() || correlation <= near_range_.back()) return std::nullopt;
  const auto beyond =
      std::lower_bound(near_range_.begin(), near_range_.end(), correlation, std::greater<>());
  const double short_of = (correlation - *beyond) / (*(beyond - 1) - *beyond);
  return nearest + spacing * (static_cast<double>(beyond - near_range_.begin()) - short_of);
}

PriorCheck::Curve MaternProfile::curve() const {
  constexpr int steps = 100;
  PriorCheck::Curve result;
  for (int step = 0; step <= steps; ++step) {
    result.distances.push_back(curve_length * step / steps);
    result.correlations.push_back((*this)(result.distances.back()));
  }
  return result;
}

void MeasuredProfile::Bin::merge(const Bin& other) {
  count += other.count;
  distance_sum += other.distance_sum;
  correlation_sum += other.correlation_sum;
  if (other.worst_error <= worst_error) return;
  worst_error = other.worst_error;
  worst_distance = other.worst_distance;
  worst_correlation = other.worst_correlation;
}

double MeasuredProfile::add(double distance, double correlation) {
  if (const std::optional<double> expected = matern_.distance_near_range(correlation)) {
    near_range_[0] += distance;
    near_range_[1] += *expected;
  }
  // The source has the first bin to itself. The others' edges lie off a grid's distances.
  const auto count = static_cast<double>(bins_.size());
  const double bin = std::ceil(distance / curve_length * (count - 1.0013717));
  const double error = std::abs(correlation - matern_(distance));
  if (bin < count)
    bins_[static_cast<std::size_t>(bin)].merge(
        {1, distance, correlation, error, distance, correlation});
  return error;
}

void MeasuredProfile::describe(MPI_Comm comm, PriorCheck::Source& source) {
  merge_each(comm, bins_);
  reduce_each(comm, near_range_, MPI_SUM);
  for (const Bin& bin : bins_) {
    if (bin.count == 0) continue;
    source.curve.distances.push_back(bin.distance_sum / bin.count);
    source.curve.correlations.push_back(bin.correlation_sum / bin.count);
    source.worst_curve.distances.push_back(bin.worst_distance);
    source.worst_curve.correlations.push_back(bin.worst_correlation);
  }
  if (near_range_[1] > 0) source.range_ratio = near_range_[0] / near_range_[1];
}

}  // namespace whittle
