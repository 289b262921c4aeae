#pragma once

#include <stdexcept>

namespace whittle {

/// Any failure, such as a solve that does not converge or an error inside PETSc.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A mesh, file or parameter that cannot be used. Collective calls throw it on every rank.
class InputError : public Error {
 public:
  using Error::Error;
};

}  // namespace whittle
