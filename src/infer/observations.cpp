#include <cmath>
#include <numeric>

#include "algebra/products.hpp"
#include "infer/checked_observations.hpp"
#include "petsc/objects.hpp"
#include "petsc/ownership.hpp"
#include "whittle/space.hpp"

namespace whittle {

Handle<Mat> point_values(DM dm, const std::vector<Space::Point>& points) {
  return Space(dm).point_values(points);
}

Handle<Mat> interpolation(DM from, DM to) {
  const Space target(to);
  MPI_Comm comm = target.comm();
  const std::vector<Space::Point> points = target.points();
  const std::vector<PetscInt> entries = global_indices(comm, target.local_size());
  // Another field's entries have no point, and get zero.
  std::vector<Space::Point> wanted;
  MatrixEntries placing;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (std::isnan(points[i][0])) continue;
    placing.add(entries[i], count_of(wanted), 1);
    wanted.push_back(points[i]);
  }
  const PetscInt first = sum_before(comm, count_of(wanted));
  for (PetscInt& column : placing.columns) column += first;
  const Handle<Mat> values = Space(from).point_values(gather_to_all(comm, wanted));
  return product_of(make_sparse(comm, PETSC_DETERMINE, local_rows_of(values), std::move(placing),
                                target.local_size()),
                    values);
}

std::vector<double> observe(Mat map, Vec field) {
  return observed(map, ReadAccess(field)).entries();
}

Handle<Mat> region_averages(DM dm, const std::vector<std::string>& labels) {
  return Space(dm).region_averages(labels);
}

std::vector<double> noise_variances(const Observations& observations, PetscInt field_rows) {
  Mat map = observations.map;
  const std::vector<double>& values = observations.values;
  const std::vector<double>& noise = observations.noise;
  if (map == nullptr || values.empty()) throw InputError("there are no observations");
  PetscInt columns = 0;
  check(MatGetLocalSize(map, nullptr, &columns));
  if (any_rank(comm_of(map), columns != field_rows)) {
    throw InputError("the observations' map must have a column for each of the " +
                     std::to_string(reduce(comm_of(map), field_rows, MPI_SUM)) +
                     " unknowns, shared among the ranks as they are");
  }
  if (count_of(values) != rows_of(map) || (noise.size() > 1 && noise.size() != values.size())) {
    throw InputError("the observations' map has " + std::to_string(rows_of(map)) +
                     " rows, but there are " + std::to_string(values.size()) + " values and " +
                     std::to_string(noise.size()) + " noise levels");
  }
  std::vector<double> variances(values.size(), 0.0);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double level = noise.empty() ? 0 : noise[noise.size() > 1 ? i : 0];
    require_sign(values[i], observations.lognormal ? Sign::positive : Sign::any,
                 observations.lognormal ? "a log-normal value" : "an observed value");
    require_sign(level, Sign::not_negative, "the noise");
    require_sign(variances[i] = level * level, Sign::any, "the square of the noise");
  }
  return variances;
}

std::vector<double> gaussian_values(const Observations& observations) {
  std::vector<double> values = observations.values;
  if (!observations.lognormal) return values;
  for (double& value : values) value = std::log(value);
  return values;
}

double log_jacobian(const Observations& observations) {
  if (!observations.lognormal) return 0;
  const std::vector<double> logarithms = gaussian_values(observations);
  return -std::accumulate(logarithms.begin(), logarithms.end(), 0.0);
}

}  // namespace whittle
