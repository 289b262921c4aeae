#include "infer/repeats.hpp"

#include <map>

#include "petsc/objects.hpp"
#include "space/point_map.hpp"

namespace whittle {

double Repeats::log_likelihood(double noise) const {
  return -squares / noise / noise / 2 - count_of(rows) * std::log(std::sqrt(2 * pi) * noise);
}

Repeats average_repeats(const Observations& observations, std::vector<double>& values) {
  std::map<std::pair<Point, std::vector<double>>, std::vector<PetscInt>> by_point;
  PetscInt next = 0;
  for (Point point : attached_points(observations.map).value_or(std::vector<Point>())) {
    if (std::isnan(point[2])) point[2] = Box::far;  // On a surface, z may be left out.
    std::vector<double> covariates(observations.covariates.size());
    for (std::size_t i = 0; i < covariates.size(); ++i)
      covariates[i] = observations.covariates[i].values[next];
    by_point[{point, std::move(covariates)}].push_back(next++);
  }
  Repeats repeats;
  for (const auto& [point, rows] : by_point) {
    const double first = values[rows.front()];
    double mean = first;
    for (const PetscInt row : rows) mean += (values[row] - first) / count_of(rows);
    for (const PetscInt row : rows) {
      repeats.squares += std::pow(values[row] - mean, 2);
      values[row] = mean;
    }
    repeats.rows.insert(repeats.rows.end(), rows.begin() + 1, rows.end());
  }
  return repeats;
}

}  // namespace whittle
