#include "petsc/error.hpp"

#include <cmath>
#include <cstdio>
#include <new>

#include "petsc/communication.hpp"
#include "petsc/versions.hpp"
#include "support/text.hpp"

namespace whittle {

void throw_petsc_error(PetscErrorCode code) {
  const char* generic = nullptr;
  ErrorDetail specific = nullptr;
  static_cast<void>(PetscErrorMessage(code, &generic, &specific));
  if (specific != nullptr && std::string(specific).find_first_not_of(' ') != std::string::npos) {
    throw Error(specific);
  }
  throw Error(generic != nullptr ? generic : "PETSc error " + std::to_string(code));
}

void throw_mpi_error(int code) {
  throw Error("MPI error " + std::to_string(code));
}

PetscErrorCode at_callback_edge(const std::function<void()>& body) noexcept {
  const auto raise = [](PetscErrorCode code, const char* message) {
    return PetscError(PETSC_COMM_SELF, __LINE__, "whittle", __FILE__, code, PETSC_ERROR_INITIAL,
                      "%s", message);
  };
  try {
    body();
    return static_cast<PetscErrorCode>(0);
  } catch (const InputError& error) {
    return raise(PETSC_ERR_USER_INPUT, error.what());
  } catch (const std::bad_alloc&) {
    return raise(PETSC_ERR_LIB, "out of memory");
  } catch (const std::exception& error) {
    return raise(PETSC_ERR_LIB, error.what());
  }
}

void collectively(MPI_Comm comm, const std::function<void()>& work) {
  enum class Outcome { success, bad_input, failure };
  Outcome outcome = Outcome::success;
  std::string message;
  try {
    work();
  } catch (const InputError& error) {
    outcome = Outcome::bad_input;
    message = error.what();
  } catch (const std::bad_alloc&) {
    outcome = Outcome::failure;
    message = "out of memory";
  } catch (const std::exception& error) {
    outcome = Outcome::failure;
    message = error.what();
  }
  const int nobody = size_of(comm);
  const int failed = reduce(comm, outcome == Outcome::success ? nobody : rank_of(comm), MPI_MIN);
  if (failed == nobody) return;
  broadcast(comm, outcome, failed);
  broadcast_range(comm, message, failed);
  if (outcome == Outcome::bad_input) throw InputError(message);
  throw Error(message);
}

void on_first_rank(MPI_Comm comm, const std::function<void()>& work) {
  collectively(comm, [&] {
    if (rank_of(comm) == 0) work();
  });
}

void blame_input(const std::string& context, const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    throw InputError(context + ": " + error.what());
  }
}

void notify(MPI_Comm comm, const std::string& message) {
  if (rank_of(comm) == 0) std::fprintf(stderr, "whittle: %s\n", message.c_str());
}

void require_sign(double value, Sign sign, const std::string& name) {
  const bool sign_fits =
      sign == Sign::any || value > 0 || (value == 0 && sign == Sign::not_negative);
  if (std::isfinite(value) && sign_fits) return;
  const char* wanted = sign == Sign::positive ? "positive and finite"
                       : sign == Sign::any    ? "finite"
                                              : "finite and not negative";
  throw InputError(name + " must be " + wanted + ", not " + to_text(value));
}

void warn(MPI_Comm comm, const std::string& message) {
  notify(comm, "warning: " + message);
}

}  // namespace whittle
