#pragma once

#include <petscsys.h>

#include <functional>
#include <string>

#include "whittle/error.hpp"

namespace whittle {

[[noreturn]] void throw_petsc_error(PetscErrorCode code);
[[noreturn]] void throw_mpi_error(int code);

inline void check(PetscErrorCode code) {
  if (code != 0) throw_petsc_error(code);
}

inline void check_mpi(int code) {
  if (code != MPI_SUCCESS) throw_mpi_error(code);
}

/// Runs a callback's body, and turns an exception into a code before it can cross PETSc's C frames.
PetscErrorCode at_callback_edge(const std::function<void()>& body) noexcept;

/// Collective. Runs `work`, which must not communicate; if it throws on one rank, throws on all.
void collectively(MPI_Comm comm, const std::function<void()>& work);

/// Collective. Runs `work` on the first rank only; if it throws, throws on all.
void on_first_rank(MPI_Comm comm, const std::function<void()>& work);

/// For PETSc calls that can fail only through the user's options: any Error becomes an InputError.
void blame_input(const std::string& context, const std::function<void()>& work);

enum class Sign { any, not_negative, positive };

/// Throws an InputError unless the value is finite and has the sign.
void require_sign(double value, Sign sign, const std::string& name);

/// Print once per communicator, on standard error.
void warn(MPI_Comm comm, const std::string& message);
void notify(MPI_Comm comm, const std::string& message);

}  // namespace whittle
