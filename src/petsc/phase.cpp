#include "petsc/phase.hpp"

#include <algorithm>
#include <cctype>

#include "petsc/error.hpp"
#include "support/text.hpp"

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
    name += static_cast<char>(std::toupper(word.front())) + word.substr(1);
  }
  PetscLogEvent event = 0;
  check(PetscLogEventRegister(name.c_str(), whittle_class, &event));  // Finds it if it exists.
  return event;
}

}  // namespace

void Timings::charge_running_phase() {
  const auto now = std::chrono::steady_clock::now();
  if (!running_.empty()) {
    entries_[running_.back()].second += std::chrono::duration<double>(now - last_charge_).count();
  }
  last_charge_ = now;
}

Phase::Phase(Timings& timings, const std::string& name)
    : timings_(timings), event_(event_for(name)) {
  check(PetscLogEventBegin(event_, nullptr, nullptr, nullptr, nullptr));
  timings.charge_running_phase();
  Timings::Entries& entries = timings.entries_;
  const auto entry = std::find_if(entries.begin(), entries.end(),
                                  [&](const auto& candidate) { return candidate.first == name; });
  timings.running_.push_back(entry - entries.begin());
  if (entry == entries.end()) entries.emplace_back(name, 0.0);
}

Phase::~Phase() {
  timings_.charge_running_phase();
  timings_.running_.pop_back();
  static_cast<void>(PetscLogEventEnd(event_, nullptr, nullptr, nullptr, nullptr));
}

}  // namespace whittle
