#include <algorithm>
#include <cctype>
#include <chrono>

#include "petsc/error.hpp"
#include "support/text.hpp"
#include "whittle/timing.hpp"

namespace whittle {
namespace {

PetscLogEvent event_for(const std::string& phase) {
  static const PetscClassId whittle_class = [] {
    PetscClassId id = 0;
    check(PetscClassIdRegister("Whittle", &id));
    return id;
  }();
  std::string name = "Whittle";
  for (const std::string& word : split(phase, '_')) {
    if (!word.empty()) name += static_cast<char>(std::toupper(word.front())) + word.substr(1);
  }
  PetscLogEvent event = 0;
  check(PetscLogEventRegister(name.c_str(), whittle_class, &event));  // Finds it if it exists.
  return event;
}

struct Clock {
  PhaseSeconds seconds;
  std::vector<std::size_t> running;
  std::chrono::steady_clock::time_point last_charge;

  void charge_running_phase() {
    const auto now = std::chrono::steady_clock::now();
    if (!running.empty())
      seconds[running.back()].second += std::chrono::duration<double>(now - last_charge).count();
    last_charge = now;
  }
};

/// One for the process, as PETSc's log is.
Clock& process_clock() {
  static Clock clock;
  return clock;
}

}  // namespace

Phase::Phase(const std::string& name) : event_(event_for(name)) {
  check(PetscLogEventBegin(event_, nullptr, nullptr, nullptr, nullptr));
  Clock& clock = process_clock();
  clock.charge_running_phase();
  const auto entry = std::find_if(clock.seconds.begin(), clock.seconds.end(),
                                  [&](const auto& candidate) { return candidate.first == name; });
  clock.running.push_back(entry - clock.seconds.begin());
  if (entry == clock.seconds.end()) clock.seconds.emplace_back(name, 0.0);
}

Phase::~Phase() {
  process_clock().charge_running_phase();
  process_clock().running.pop_back();
  static_cast<void>(PetscLogEventEnd(event_, nullptr, nullptr, nullptr, nullptr));
}

const PhaseSeconds& phase_seconds() {
  return process_clock().seconds;
}

}  // namespace whittle
