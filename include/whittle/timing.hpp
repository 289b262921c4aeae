#pragma once

#include <petsclog.h>

#include <string>
#include <utility>
#include <vector>

#include "whittle/export.h"

namespace whittle {

/// While it lives, time goes to the named phase, less that of phases inside it, and a PETSc log
/// event is open: "beta" is WhittleBeta in -log_view.
class WHITTLE_API Phase {
 public:
  /// Starts the phase.
  explicit Phase(const std::string& name);

  Phase(const Phase&) = delete;
  Phase& operator=(const Phase&) = delete;

  /// Ends it.
  ~Phase();

 private:
  PetscLogEvent event_ = 0;
};

/// Each phase's name, with its seconds.
using PhaseSeconds = std::vector<std::pair<std::string, double>>;

/// What this process has spent in each phase, in the order in which they first ran.
WHITTLE_API const PhaseSeconds& phase_seconds();

}  // namespace whittle
