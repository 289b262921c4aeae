#include "algebra/maximise.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <map>

namespace whittle {
namespace {

struct Trial {
  double x;
  double value;
};

/// From the first trial to the top of the parabola through all three; NaN if it has no top.
double step_to_top(const std::array<Trial, 3>& trials) {
  const auto& [a, b, c] = trials;
  const double slope = (b.value - a.value) / (b.x - a.x);
  const double curvature = ((c.value - a.value) / (c.x - a.x) - slope) / (c.x - b.x);
  return curvature < 0 ? (b.x - a.x - slope / curvature) / 2 : NAN;
}

}  // namespace

Bracket bracket_maximum(const std::function<double(double)>& function, double start,
                        const Interval& bounds, double step, double drop) {
  std::map<double, double> values{{start, function(start)}};
  auto best = values.begin();
  for (const double bound : {bounds.low, bounds.high}) {
    for (auto last = values.find(start); last->first != bound;) {
      if (!(last->second >= best->second - drop)) break;
      const double left = bound - last->first;
      const double x =
          std::abs(left) < 1.3 * step ? bound : last->first + std::copysign(step, left);
      last = values.emplace(x, function(x)).first;
      if (last->second > best->second) best = last;
    }
  }
  const auto above = std::next(best);
  return {(best == values.begin() ? best : std::prev(best))->first, best->first,
          (above == values.end() ? best : above)->first};
}

double maximise(const std::function<double(double)>& function, const Bracket& bracket,
                double tolerance) {
  constexpr double golden_share = 0.3819660112501051;
  const auto trial_at = [&](double x) { return Trial{x, function(x)}; };
  const auto is_better = [](const Trial& a, const Trial& b) { return a.value > b.value; };
  std::array<Trial, 3> best{trial_at(bracket.best), trial_at(bracket.low), trial_at(bracket.high)};
  std::stable_sort(best.begin(), best.end(), is_better);

  Interval around{bracket.low, bracket.high};
  double last_step = around.high - around.low;
  double step_before = last_step;
  while (true) {
    const double x = best[0].x;
    const double room = around.high - x > x - around.low ? around.high - x : around.low - x;
    if (std::abs(room) <= 2 * tolerance) return x;

    // A parabola is trusted only while the steps keep shrinking. At an end, one short step tells
    // whether the maximum is there.
    double step = x == around.low || x == around.high ? 0 : step_to_top(best);
    const bool is_trusted = std::abs(step) < std::abs(step_before) / 2 && x + step >= around.low &&
                            x + step <= around.high;
    step_before = is_trusted ? last_step : room;
    last_step = step = is_trusted ? step : golden_share * room;
    if (std::min({std::abs(step), x + step - around.low, around.high - x - step}) < tolerance)
      step = std::copysign(tolerance, room);

    const Trial trial = trial_at(x + step);
    if (is_better(trial, best[0])) {
      (step > 0 ? around.low : around.high) = x;
    } else {
      (step > 0 ? around.high : around.low) = trial.x;
    }
    // The bracket's best point may be listed twice, and then one copy makes way.
    if (best[1].x == x) std::swap(best[1], best[2]);
    if (best[2].x == x || is_better(trial, best[2])) best[2] = trial;
    std::stable_sort(best.begin(), best.end(), is_better);
  }
}

}  // namespace whittle
