#include "cli/help.hpp"

#include "whittle/options.hpp"

namespace whittle {

void print_overview() {
  MPI_Comm comm = PETSC_COMM_WORLD;
  check(PetscPrintf(comm,
                    "Whittle-Matern Gaussian fields on a mesh.\n\n"
                    "Usage: [mpiexec -n N] whittle COMMAND -mesh MESH [options] [-o FILE]\n\n"));
  for (const Command& command : commands)
    check(PetscPrintf(comm, "  %-12s%s\n", command.name.c_str(), command.purpose.c_str()));
  check(PetscPrintf(comm,
                    "\nExample:\n  whittle %s %s\n\n"
                    "whittle COMMAND -help gives a command's options, and an example.\n",
                    commands.front().name.c_str(), commands.front().example.c_str()));
}

void print_help(const Command& command) {
  MPI_Comm comm = PETSC_COMM_WORLD;
  const char* name = command.name.c_str();
  check(PetscPrintf(comm, "whittle %s: %s\n\nExample:\n  whittle %s %s\n", name,
                    command.purpose.c_str(), name, command.example.c_str()));
  Options listed(comm, "", "", Options::Mode::list);
  command.prepare(listed);
  if (!listed.known().empty()) {
    Options own(comm, "", "This command", Options::Mode::describe);
    command.prepare(own);
  }
  Options general(comm, "", "Every command", Options::Mode::describe);
  const Run described(command.name, general);
  Options prior(comm, "prior_", "The prior", Options::Mode::describe);
  for (const OptionHelp& option : prior_options())
    prior.text(option.name, option.form, option.help);
  check(PetscPrintf(
      comm,
      "\nDefaults are in brackets. A FIELD is a number, a .csv, .npy, .vtu or .xdmf file\n"
      "(FILE:COLUMN picks a column), or LABEL=NUMBER,...\n"
      "PETSc's options work too: -options_file, -options_file_yaml, -log_view, -prior_ksp_*,\n"
      "-prior_pc_*, -prior_mat_type, -prior_vec_type, and -dm_plex_* in place of -mesh.\n"));
}

}  // namespace whittle
