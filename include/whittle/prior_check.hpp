#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "whittle/fact.hpp"

namespace whittle {

/// How close a prior is to the Matérn field that was asked for, as seen from a few unknowns, the
/// sources. It is alike on every rank. What has no meaning for the prior is left empty.
struct WHITTLE_API PriorCheck {
  /// The coordinates that the mesh lacks are 0.
  using Point = std::array<double, 3>;

  /// The correlation against the distance in ranges, out to two ranges.
  struct Curve {
    std::vector<double> distances;     ///< In ranges.
    std::vector<double> correlations;  ///< One for each distance.
  };

  /// What one source shows.
  struct Source {
    Point point;         ///< Where it lies.
    std::string reason;  ///< Why it was chosen, such as "on the boundary".

    /// The largest difference between its correlation with any unknown and Matérn's.
    std::optional<double> correlation_error;

    Point worst_target;  ///< The unknown that has that difference.

    /// The distance at which its correlation falls as low as Matérn's does at the range, over the
    /// range. It is empty if the correlation never falls so low.
    std::optional<double> range_ratio;

    Curve curve;        ///< Averaged over the directions.
    Curve worst_curve;  ///< In the direction that is furthest out at each distance.
  };

  /// The sources. The first is the farthest from the boundary.
  std::vector<Source> sources;

  /// The largest of |variance / sigma^2 - 1| over all unknowns that are not fixed.
  std::optional<double> variance_error;

  Point worst_variance_at{};  ///< The unknown that has that error.

  /// The least and the greatest variance over sigma^2 before normalisation.
  std::optional<std::array<double, 2>> raw_variance;

  /// The largest of the sources' errors.
  std::optional<double> correlation_error;

  std::size_t worst_source = 0;  ///< The index of the source that has it.

  /// The range at the first source, in the mesh's units.
  std::optional<double> range_achieved;

  /// How many cells a range spans along each axis, on average. A curved surface has one number.
  std::vector<double> cells_to_a_range;

  std::vector<double> fewest_cells_to_a_range;  ///< The same at the coarsest place.

  Curve matern;  ///< The correlation that was asked for.

  /// Sentences that say what could not be compared, and what would help.
  std::vector<std::string> advice;

  /// The single numbers, the worst places and the advice, for a report. Places have this many
  /// coordinates.
  std::vector<Fact> facts(int space_dimension = 3) const;
};

}  // namespace whittle
