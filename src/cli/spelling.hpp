// PETSc ignores an option that nothing reads. These turn that into a message.
#pragma once

#include <petscsys.h>

#include <string>
#include <vector>

namespace whittle {

/// Before the work: throws an InputError for an option that is not known and that PETSc will not
/// read later. `foreign` has the other commands' options, as pairs of option and command.
void require_known_options(const std::vector<std::string>& known,
                           const std::vector<std::pair<std::string, std::string>>& foreign);

/// After the work.
void warn_of_unused_options(MPI_Comm comm);

}  // namespace whittle
