// The files of this folder stand in for the formats that a build leaves out.
#pragma once

#include <string>

#include "io/files.hpp"
#include "whittle/error.hpp"

namespace whittle {

[[noreturn]] inline void refuse_absent(const std::string& what, const std::string& packages) {
  throw InputError(what + " needs " + packages + ", which this build of Whittle left out");
}

}  // namespace whittle
