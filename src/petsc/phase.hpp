#pragma once

#include <petsclog.h>

#include <chrono>
#include <string>
#include <utility>
#include <vector>

namespace whittle {

/// Seconds spent in named phases, in the order in which they first ran.
class Timings {
 public:
  using Entries = std::vector<std::pair<std::string, double>>;
  const Entries& entries() const { return entries_; }

 private:
  friend class Phase;
  void charge_running_phase();

  Entries entries_;
  std::vector<std::size_t> running_;
  std::chrono::steady_clock::time_point last_charge_;
};

/// While it lives, time goes to the named phase (less that of phases inside it), and a PETSc log
/// event is open: "beta" is WhittleBeta in -log_view.
class Phase {
 public:
  Phase(Timings& timings, const std::string& name);
  Phase(const Phase&) = delete;
  Phase& operator=(const Phase&) = delete;
  ~Phase();

 private:
  Timings& timings_;
  PetscLogEvent event_ = 0;
};

}  // namespace whittle
