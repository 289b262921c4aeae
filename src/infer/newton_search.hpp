#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "algebra/dense.hpp"
#include "algebra/partial_fractions.hpp"

namespace whittle {

/// Maximises a costly log-likelihood of a few variables, each of which matters on a scale of 1 or
/// less, by Newton's method with differences. Ranks whose functions agree take the same path.
///
/// The function should remember its values. It may be asked a little beyond the bounds, and may be
/// minus infinity. Successive calls differ in the last variable alone wherever they can.
class NewtonSearch {
 public:
  using Variables = std::vector<double>;
  using Function = std::function<double(const Variables&)>;

  /// `steps` are first guesses at the standard errors.
  NewtonSearch(Function function, Variables start, std::vector<Interval> bounds, Variables steps);

  /// False if it ran out of iterations.
  bool maximise();

  /// In place of maximise(), if the start is the maximum.
  void measure_curvature();

  const Variables& best() const { return best_; }

  /// Whether a variable is at a bound, or beside a place where the function has no value.
  bool is_pinned(std::size_t variable) const { return pinned_[variable]; }

  /// The variance of the estimate of another function, with the pinned variables held. That is
  /// asked only where the log-likelihood has been. Nothing if the maximum is not a strict one.
  std::optional<double> variance_of(const Function& function) const;

  /// The same for a function that costs nothing, and may bend sharply.
  std::optional<double> variance_of_formula(const Function& function) const;

 private:
  struct Step {
    Variables change;
    double gain;    ///< That the quadratic model promises.
    bool is_whole;  ///< It reaches the top of the model.
  };

  Variables moved(Variables point, std::size_t variable, double steps) const;
  void take_differences();
  std::vector<PetscInt> free_variables() const;
  DenseMatrix curvature_among(const std::vector<PetscInt>& variables) const;
  Step newton_step() const;
  double search_along(const Step& step);
  std::optional<double> variance_by_steps(const Function& function, double share) const;

  Function function_;
  std::vector<Interval> bounds_;
  Variables best_;

  /// The model, and the point and the steps that it was made with.
  Variables centre_;
  Variables steps_;
  Variables gradient_;
  DenseMatrix curvature_;  ///< Minus the Hessian.
  std::vector<bool> pinned_;
};

}  // namespace whittle
