#pragma once

#include <string>
#include <vector>

namespace whittle {

/// The command line, split into what the program handles itself and what goes to PETSc.
struct Arguments {
  Arguments(int count, char** words);

  std::string command;
  bool help = false;
  bool version = false;
  std::vector<std::string> options;  ///< With their values.

  /// PETSc would drop one silently.
  void require_no_stray_word() const;
};

}  // namespace whittle
