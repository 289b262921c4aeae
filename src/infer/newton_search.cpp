#include "infer/newton_search.hpp"

#include <algorithm>
#include <cmath>

#include "petsc/objects.hpp"

namespace whittle {
namespace {

constexpr double near_bound = 0.02;
constexpr double negligible_gain = 0.005;

}  // namespace

NewtonSearch::NewtonSearch(Function function, Variables start, std::vector<Interval> bounds,
                           Variables steps)
    : function_(std::move(function)),
      bounds_(std::move(bounds)),
      best_(std::move(start)),
      steps_(std::move(steps)),
      pinned_(best_.size(), false) {}

NewtonSearch::Variables NewtonSearch::moved(Variables point, std::size_t variable,
                                            double steps) const {
  point[variable] += steps * steps_[variable];
  return point;
}

// For the variables that are not pinned already.
void NewtonSearch::take_differences() {
  const PetscInt count = count_of(best_);
  centre_ = best_;
  gradient_.assign(count, 0.0);
  curvature_ = DenseMatrix(count, count);
  const double middle = function_(centre_);
  for (PetscInt i = count; i-- > 0;) {
    if (pinned_[i]) continue;
    Variables falls;
    for (const double sign : {1.0, -1.0}) {
      const Variables side = moved(centre_, i, sign);
      falls.push_back(middle - function_(side));
      for (PetscInt j = count - 1; j > i; --j) {
        if (pinned_[j]) continue;
        const double twist = function_(moved(side, j, sign)) - function_(side) -
                             function_(moved(centre_, j, sign)) + middle;
        if (std::isfinite(twist))
          curvature_(j, i) = curvature_(i, j) -= twist / (2 * steps_[i] * steps_[j]);
      }
    }
    // Beside a gap in the function, only a rise away from it counts.
    const double least = std::min(falls[0], falls[1]);
    for (double& fall : falls) fall = std::isfinite(fall) ? fall : NAN;
    if (std::isnan(falls[0] + falls[1])) {
      pinned_[i] = least >= 0;
      for (double& fall : falls) fall = std::isnan(fall) ? -1.5 * least : fall;
    }
    gradient_[i] = (falls[1] - falls[0]) / (2 * steps_[i]);
    curvature_(i, i) = (falls[0] + falls[1]) / (steps_[i] * steps_[i]);
    if (gradient_[i] > 0 ? centre_[i] >= bounds_[i].high : centre_[i] <= bounds_[i].low)
      pinned_[i] = true;
  }
}

void NewtonSearch::measure_curvature() {
  for (std::size_t i = 0; i < best_.size(); ++i)
    pinned_[i] = std::min(best_[i] - bounds_[i].low, bounds_[i].high - best_[i]) < near_bound;
  take_differences();
}

std::vector<PetscInt> NewtonSearch::free_variables() const {
  std::vector<PetscInt> variables;
  for (PetscInt i = 0; i < count_of(pinned_); ++i) {
    if (!pinned_[i]) variables.push_back(i);
  }
  return variables;
}

DenseMatrix NewtonSearch::curvature_among(const std::vector<PetscInt>& variables) const {
  DenseMatrix part(count_of(variables), count_of(variables));
  for (PetscInt j = 0; j < part.columns(); ++j) {
    for (PetscInt i = 0; i < part.rows(); ++i) part(i, j) = curvature_(variables[i], variables[j]);
  }
  return part;
}

// Along each principal axis to the top of the model, or by the longest trusted step uphill.
NewtonSearch::Step NewtonSearch::newton_step() const {
  constexpr double trusted = 0.7;
  Step step{Variables(best_.size(), 0.0), 0, true};
  const std::vector<PetscInt> variables = free_variables();
  if (variables.empty()) return step;
  DenseMatrix axes = curvature_among(variables);
  const std::vector<double> curvatures = diagonalise(axes);
  for (PetscInt axis = 0; axis < axes.columns(); ++axis) {
    double slope = 0;
    for (PetscInt i = 0; i < axes.rows(); ++i) slope += axes(i, axis) * gradient_[variables[i]];
    const double curvature = std::max(std::abs(curvatures[axis]), std::abs(slope) / trusted);
    if (curvature == 0) continue;
    const double length = slope / curvature;
    step.is_whole = step.is_whole && curvature == curvatures[axis];
    step.gain += length * (slope - length * curvatures[axis] / 2);
    for (PetscInt i = 0; i < axes.rows(); ++i) step.change[variables[i]] += length * axes(i, axis);
  }
  return step;
}

// Gives what was gained.
double NewtonSearch::search_along(const Step& step) {
  const double start = function_(centre_);
  const auto improves = [&](double length) {
    Variables point = centre_;
    for (std::size_t i = 0; i < point.size(); ++i)
      point[i] = std::clamp(point[i] + length * step.change[i], bounds_[i].low, bounds_[i].high);
    if (!(function_(point) > function_(best_))) return false;
    best_ = point;
    return true;
  };
  if (improves(1)) {
    // Only if the function bends less than the model does can a longer step be better.
    const bool goes_on = function_(best_) - start > (step.is_whole ? 1.2 : 0.9) * step.gain;
    for (int length = 2; goes_on && step.gain > negligible_gain && improves(length);) length *= 2;
  } else if (step.gain > negligible_gain) {
    for (int cuts = 1; cuts < 4 && !improves(std::pow(0.3, cuts));) ++cuts;
  }
  return function_(best_) - start;
}

bool NewtonSearch::maximise() {
  constexpr int most_iterations = 30;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    pinned_.assign(best_.size(), false);
    take_differences();
    const Step step = newton_step();
    const double gained = search_along(step);
    // After a short step that did what it promised, another model would tell nothing new.
    // A longer one would leave the curvature, and so the standard errors, out of date.
    const auto is_short = [](double change) { return std::abs(change) < 0.05; };
    const bool was_right = step.is_whole && step.gain < 2 && std::abs(gained - step.gain) < 0.05 &&
                           std::all_of(step.change.begin(), step.change.end(), is_short);
    if (was_right || gained < negligible_gain) return true;
    for (PetscInt i = 0; i < count_of(steps_); ++i)
      steps_[i] = std::clamp(1 / std::sqrt(std::abs(curvature_(i, i))), 0.01, 0.2);
  }
  take_differences();
  return false;
}

std::optional<double> NewtonSearch::variance_by_steps(const Function& function,
                                                      double share) const {
  const std::vector<PetscInt> variables = free_variables();
  if (variables.empty()) return 0.0;
  DenseMatrix factor = curvature_among(variables);
  if (!factorise_lower(factor)) return std::nullopt;
  const Variables& point = share < 1 ? best_ : centre_;
  std::vector<double> slopes;
  slopes.reserve(variables.size());
  for (const PetscInt i : variables) {
    slopes.push_back((function(moved(point, i, share)) - function(moved(point, i, -share))) /
                     (2 * share * steps_[i]));
  }
  solve_lower(factor, false, as_column(slopes));
  const double variance = inner_product(slopes, slopes);
  return std::isfinite(variance) ? std::optional(variance) : std::nullopt;
}

std::optional<double> NewtonSearch::variance_of(const Function& function) const {
  return variance_by_steps(function, 1);
}

std::optional<double> NewtonSearch::variance_of_formula(const Function& function) const {
  return variance_by_steps(function, 1e-4);
}

}  // namespace whittle
