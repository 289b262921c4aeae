#pragma once

#include "matern/unscaled_field.hpp"

namespace whittle {

/// Eliminates the exterior's unknowns e from the precision Q, which leaves its Schur complement on
/// the field's values u. Works in place on vectors of all the unknowns. All is collective.
class Exterior {
 public:
  Exterior(UnscaledField& field, const std::string& prefix);
  Exterior(const Exterior&) = delete;
  Exterior& operator=(const Exterior&) = delete;
  ~Exterior() = default;

  /// Sets v_e, which must be zero, to -inverse(Q_ee) Q_eu v_u: its likeliest value.
  void extend(Columns vectors);

  /// The transpose of that: subtracts Q_ue inverse(Q_ee) v_e from v_u.
  void condense(Columns vectors);

 private:
  UnscaledField& field_;
  Restriction hidden_;
  Handle<Vec> right_;
  Handle<Vec> solution_;
  std::optional<LinearSolver> solver_;
};

}  // namespace whittle
