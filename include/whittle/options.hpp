#pragma once

#include <map>
#include <string>
#include <vector>

#include "whittle/parameters.hpp"

namespace whittle {

/// One option, as -help describes it.
struct OptionHelp {
  std::string name;  ///< Without its prefix, such as "range".
  std::string form;  ///< Of its value, such as "NUMBER".
  std::string help;  ///< What it means, with its default in brackets.
};

/// The options of a prior.
WHITTLE_API std::vector<OptionHelp> prior_options();

/// The parameters, with whatever the options `-<prefix>prior_*` say in their place. A prior does
/// not read those options again for the result.
WHITTLE_API PriorParameters with_options(MPI_Comm comm, PriorParameters parameters,
                                         const std::string& prefix = "");

/// The same for values written as the options take them, such as {"boundary", "top=neumann"}. It
/// does not touch PETSc's options, nor `read_options`. An unknown name is an InputError.
WHITTLE_API PriorParameters with_text(PriorParameters parameters,
                                      const std::map<std::string, std::string>& values);

}  // namespace whittle
