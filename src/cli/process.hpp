// Starting and ending the program, on one rank or many.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace whittle {

/// Runs `work` between the start and the end of MPI and PETSc, and gives the exit status: 2 for an
/// InputError and 1 for any other. An error gives one message, and ends every rank.
int run_process(const std::vector<std::string>& options, const std::function<void()>& work);

}  // namespace whittle
