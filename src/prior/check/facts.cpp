#include <algorithm>
#include <cmath>
#include <cstdint>

#include "support/text.hpp"
#include "whittle/prior_check.hpp"

namespace whittle {

std::vector<Fact> PriorCheck::facts(int space_dimension) const {
  std::vector<Fact> all{{"sources", static_cast<std::int64_t>(sources.size())}};
  const auto add_place = [&](const char* name, const Point& point) {
    if (std::isnan(point[0])) return;
    all.push_back({name, std::vector(point.begin(), point.begin() + space_dimension)});
  };
  if (variance_error) {
    all.push_back({"largest_variance_error", *variance_error});
    add_place("worst_variance_at", worst_variance_at);
  }
  if (raw_variance) {
    all.push_back({"raw_variance_min", (*raw_variance)[0]});
    all.push_back({"raw_variance_max", (*raw_variance)[1]});
  }
  if (correlation_error) {
    all.push_back({"largest_correlation_error", *correlation_error});
    add_place("worst_source", sources[worst_source].point);
    add_place("worst_target", sources[worst_source].worst_target);
  }
  if (range_achieved) all.push_back({"range_achieved", *range_achieved});
  std::vector<double> ratios;
  for (const Source& source : sources) {
    if (source.range_ratio) ratios.push_back(*source.range_ratio);
  }
  if (!ratios.empty()) {
    all.push_back({"range_ratio_min", *std::min_element(ratios.begin(), ratios.end())});
    all.push_back({"range_ratio_max", *std::max_element(ratios.begin(), ratios.end())});
  }
  if (!cells_to_a_range.empty()) {
    all.push_back({"cells_to_a_range", cells_to_a_range});
    all.push_back({"fewest_cells_to_a_range", fewest_cells_to_a_range});
  }
  all.push_back({"advice", join(advice, "\n")});
  return all;
}

}  // namespace whittle
