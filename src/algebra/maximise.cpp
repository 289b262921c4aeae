#include "algebra/maximise.hpp"

#include <petsctao.h>

#include <algorithm>
#include <exception>
#include <map>

#include "petsc/objects.hpp"

namespace whittle {
namespace {

struct Search {
  const std::function<double(double)>& function;
  double step;
  double unit = 1;  ///< TAO's variable is in these, so that its first step is nearly Newton's.
  std::map<double, double> seen = {};
  std::exception_ptr failure = nullptr;

  double at(double x) {
    const auto found = seen.find(x);
    return found != seen.end() ? found->second : seen[x] = function(x);
  }
};

PetscErrorCode evaluate(Tao /*tao*/, Vec point, double* value, Vec gradient, void* context) {
  Search& search = *static_cast<Search*>(context);
  return at_callback_edge([&] {
    try {
      const double x = values_of(point).front() * search.unit;
      const double above = search.at(x + search.step);
      const double below = search.at(x - search.step);
      *value = -(above + below) / 2;
      set_values(gradient, {(below - above) / (2 * search.step) * search.unit});
    } catch (...) {
      search.failure = std::current_exception();
      throw;
    }
  });
}

}  // namespace

double maximise(const std::function<double(double)>& function, double start, const Interval& bounds,
                double step, double slope_tolerance) {
  Search search{function, step};
  const double curvature =
      (2 * search.at(start) - search.at(start + step) - search.at(start - step)) / (step * step);
  search.unit = std::exp2(-std::round(std::log2(std::max(curvature, 1.0)) / 2));
  const auto vector_of = [&](double x) {
    Handle<Vec> vector;
    check(VecCreateSeq(PETSC_COMM_SELF, 1, vector.put()));
    check(VecSet(vector, x / search.unit));
    return vector;
  };
  const Handle<Vec> point = vector_of(start);
  Handle<Tao> tao;
  check(TaoCreate(PETSC_COMM_SELF, tao.put()));
  check(TaoSetType(tao, TAOBQNLS));
  check(TaoSetSolution(tao, point));
  check(TaoSetVariableBounds(tao, vector_of(bounds.low), vector_of(bounds.high)));
  check(TaoSetObjectiveAndGradient(tao, nullptr, &evaluate, &search));
  check(TaoSetTolerances(tao, slope_tolerance * search.unit, 0, 0));
  check(TaoSetMaximumIterations(tao, 30));
  const PetscErrorCode code = TaoSolve(tao);
  if (search.failure) std::rethrow_exception(search.failure);
  check(code);

  // A line search that fails has met the noise in the function, and its point stands.
  TaoConvergedReason reason = TAO_CONTINUE_ITERATING;
  check(TaoGetConvergedReason(tao, &reason));
  if (reason < 0 && reason != TAO_DIVERGED_LS_FAILURE) {
    throw Error(std::string("the optimiser failed (") + TaoConvergedReasons[reason] + ")");
  }
  return std::clamp(values_of(point).front() * search.unit, bounds.low, bounds.high);
}

}  // namespace whittle
