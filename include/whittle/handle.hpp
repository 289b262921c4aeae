#pragma once

#include <petscsys.h>

#include <utility>

#include "whittle/export.h"

namespace whittle {

/// Owns one reference to a PETSc object, and converts to the raw object wherever one is wanted.
template <class Object>
class Handle {
 public:
  /// Holds nothing.
  Handle() = default;

  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;

  /// Takes over the other's object. A handle cannot be copied.
  Handle(Handle&& other) noexcept : object_(std::exchange(other.object_, nullptr)) {}

  /// Takes over the other's object, and gives up its own.
  Handle& operator=(Handle&& other) noexcept {
    std::swap(object_, other.object_);
    return *this;
  }

  /// Drops the reference.
  ~Handle() { drop(); }

  /// The object, which stays the handle's; null if there is none.
  Object get() const noexcept { return object_; }

  /// The same as get().
  operator Object() const noexcept { return object_; }

  /// Drops the current object and gives the address at which a PETSc call can put a new one.
  Object* put() noexcept {
    drop();
    return &object_;
  }

  /// Hands the reference to the caller, who must destroy it.
  Object release() noexcept { return std::exchange(object_, nullptr); }

 private:
  void drop() noexcept {
    // A handle declared in main() outlives PetscFinalize(), after which nothing may be destroyed.
    PetscBool finalized = PETSC_FALSE;
    static_cast<void>(PetscFinalized(&finalized));
    auto* object = reinterpret_cast<PetscObject>(release());
    if (object != nullptr && !finalized) static_cast<void>(PetscObjectDestroy(&object));
  }

  Object object_ = nullptr;
};

}  // namespace whittle
