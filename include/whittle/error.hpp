#pragma once

#include <stdexcept>

#include "whittle/export.h"

namespace whittle {

/// Any failure, such as a solve that does not converge or an error inside PETSc.
class WHITTLE_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A mesh, file or parameter that cannot be used. Collective calls throw it on every rank.
class WHITTLE_API InputError : public Error {
 public:
  using Error::Error;
};

}  // namespace whittle
