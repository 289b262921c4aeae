#pragma once

#include "cli/commands.hpp"

namespace whittle {

/// One screen, with the commands.
void print_overview();

/// The command's example, and every option that it takes.
void print_help(const Command& command);

}  // namespace whittle
