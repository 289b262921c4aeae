#pragma once

#include "prior/unscaled_field.hpp"

namespace whittle {

/// Eliminates the hidden vertices e from the precision Q, which leaves its Schur complement on the
/// shown vertices u. Works in place on vectors with every row of the mesh. All is collective.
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
