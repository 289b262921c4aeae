#include "algebra/simd.hpp"
#include "cli/arguments.hpp"
#include "cli/commands.hpp"
#include "cli/help.hpp"
#include "cli/process.hpp"
#include "cli/spelling.hpp"
#include "whittle/options.hpp"
#include "whittle/version.h"

namespace whittle {
namespace {

const Command& command_named(const std::string& name) {
  std::vector<std::string> names;
  for (const Command& command : commands) {
    if (command.name == name) return command;
    names.push_back(command.name);
  }
  if (name.empty())
    throw InputError("no command is given; start with one of " + join(names, ", ") +
                     ", or see whittle -help");
  throw InputError("unknown command " + quote(name) + "; did you mean " +
                   nearest_word(name, names) + "? The commands are " + join(names, ", "));
}

std::vector<std::pair<std::string, std::string>> options_of_commands() {
  std::vector<std::pair<std::string, std::string>> owners;
  for (const Command& command : commands) {
    Options options(PETSC_COMM_WORLD, "", "", Options::Mode::list);
    command.prepare(options);
    for (const std::string& option : options.known()) owners.emplace_back(option, command.name);
  }
  return owners;
}

void run_command(const Command& command) {
  MPI_Comm comm = PETSC_COMM_WORLD;
  Options general(comm, "", "");
  const Action action = command.prepare(general);
  Run run(command.name, general);
  run.read_parameters();
  chosen_instructions();
  std::vector<std::string> known = general.known();
  for (const OptionHelp& option : prior_options()) known.push_back("-prior_" + option.name);
  require_known_options(known, options_of_commands());
  {
    Progress progress(rank_of(comm) == 0, run.progress_wanted());
    run.start();
    action(run, progress);
    progress.show("writing");
    run.finish_files();
  }
  run.print_summary();
  warn_of_unused_options(comm);
}

}  // namespace
}  // namespace whittle

int main(int count, char** words) {
  using namespace whittle;
  const Arguments arguments(count, words);
  return run_process(arguments.options, [&] {
    if (arguments.version)
      return check(PetscPrintf(PETSC_COMM_WORLD, "whittle %s\n", WHITTLE_VERSION));
    const bool helps = arguments.help || help_wanted();
    if (helps && arguments.command.empty()) return print_overview();
    const Command& command = command_named(arguments.command);
    if (helps) return print_help(command);
    arguments.require_no_stray_word();
    run_command(command);
  });
}
