#include "algebra/simd.hpp"
#include "cli/arguments.hpp"
#include "cli/commands.hpp"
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

void print_help(const std::string& name) {
  MPI_Comm comm = PETSC_COMM_WORLD;
  if (!name.empty()) command_named(name);
  check(PetscPrintf(
      comm,
      "Whittle-Matern Gaussian fields on a mesh.\n\n"
      "Usage: [mpiexec -n N] whittle COMMAND -mesh MESH [options] [-o FILE] [-report FILE.json]\n"
      "   as: whittle sample -mesh square:128 -prior_range 0.2 -count 4 -o fields.png\n"));
  for (const Command& command : commands) {
    if (!name.empty() && command.name != name) continue;
    Options own(comm, "", "whittle " + command.name + ": " + command.purpose,
                Options::Mode::describe);
    command.prepare(own);
  }
  Options general(comm, "", "Every command", Options::Mode::describe);
  const Run described(name, general);
  Options prior(comm, "prior_", "The prior", Options::Mode::describe);
  for (const OptionHelp& option : prior_options())
    prior.text(option.name, option.form, option.help);
  check(PetscPrintf(
      comm,
      "\nA FIELD is a number, a .csv, .npy, .vtu or .xdmf file (FILE:COLUMN picks a column),\n"
      "or LABEL=NUMBER,...\n"
      "PETSc's options work too: -options_file, -options_file_yaml, -log_view, -prior_ksp_*,\n"
      "-prior_pc_*, -prior_mat_type, -prior_vec_type, and -dm_plex_* in place of -mesh.\n"));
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
    if (arguments.help || help_wanted()) return print_help(arguments.command);
    const Command& command = command_named(arguments.command);
    arguments.require_no_stray_word();
    run_command(command);
  });
}
