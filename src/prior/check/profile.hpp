#pragma once

#include <petscsys.h>

#include <array>
#include <optional>
#include <vector>

#include "matern/correlation.hpp"
#include "whittle/prior_check.hpp"

namespace whittle {

/// The Matérn correlation, with the distance in ranges.
class MaternProfile {
 public:
  MaternProfile(double nu, double range_factor);

  double operator()(double distance) const { return correlation_(range_factor_ * distance); }

  /// The distance that has this correlation, if that is near one range.
  std::optional<double> distance_near_range(double correlation) const;

  PriorCheck::Curve curve() const;

 private:
  MaternCorrelation correlation_;
  double range_factor_;
  std::vector<double> near_range_;  ///< The correlation at evenly spaced distances.
};

/// Sums up one source's correlations with this rank's nodes, by their distance.
class MeasuredProfile {
 public:
  explicit MeasuredProfile(const MaternProfile& matern) : matern_(matern) {}

  /// Gives the size of the correlation's error.
  double add(double distance, double correlation);

  /// Collective. Fills in the source's curves and its range ratio.
  void describe(MPI_Comm comm, PriorCheck::Source& source);

 private:
  struct Bin {
    void merge(const Bin& other);

    double count = 0;
    double distance_sum = 0;
    double correlation_sum = 0;
    double worst_error = -1;
    double worst_distance = 0;
    double worst_correlation = 0;
  };

  const MaternProfile& matern_;
  std::vector<Bin> bins_ = std::vector<Bin>(30);

  /// Over the nodes whose correlation is near that at the range: their distances, and Matérn's.
  std::array<double, 2> near_range_{};
};

}  // namespace whittle
