#include "cli/spelling.hpp"

#include <algorithm>

#include "petsc/error.hpp"
#include "petsc/options.hpp"

namespace whittle {
namespace {

using Words = std::vector<std::string>;

/// The starts of options that PETSc and SLEPc read as their objects are made.
const Words read_later{"-prior_ksp_",
                       "-prior_pc_",
                       "-prior_mat_",
                       "-prior_vec_",
                       "-prior_mg_",
                       "-prior_sub_",
                       "-prior_redundant_",
                       "-prior_exterior_",
                       "-prior_cells_",
                       "-dm_",
                       "-petscpartitioner_",
                       "-mat_",
                       "-vec_",
                       "-sf_",
                       "-viewer_",
                       "-eps_",
                       "-st_",
                       "-bv_",
                       "-ds_"};

/// Those that they read at the very end.
const Words read_at_exit{"-log_",     "-malloc",           "-memory_view",     "-options_",
                         "-objects_", "-citations",        "-get_total_flops", "-mpidump",
                         "-nox",      "-checkfunctionlist"};

const Words well_known{"-log_view",
                       "-log_trace",
                       "-malloc_debug",
                       "-malloc_dump",
                       "-malloc_view",
                       "-malloc_test",
                       "-options_file",
                       "-options_file_yaml",
                       "-options_left",
                       "-options_view",
                       "-help",
                       "-dm_view",
                       "-dm_plex_dim",
                       "-dm_plex_simplex",
                       "-dm_plex_box_faces",
                       "-dm_plex_box_lower",
                       "-dm_plex_box_upper",
                       "-dm_plex_filename",
                       "-dm_plex_shape",
                       "-prior_ksp_type",
                       "-prior_ksp_rtol",
                       "-prior_ksp_atol",
                       "-prior_ksp_divtol",
                       "-prior_ksp_max_it",
                       "-prior_ksp_monitor",
                       "-prior_ksp_view",
                       "-prior_ksp_converged_reason",
                       "-prior_pc_type",
                       "-prior_mat_type",
                       "-prior_vec_type",
                       "-eps_type",
                       "-eps_tol",
                       "-eps_ncv",
                       "-eps_nev",
                       "-eps_mpd",
                       "-eps_max_it",
                       "-eps_view",
                       "-eps_monitor"};

bool starts_with_any(const std::string& option, const Words& starts) {
  return std::any_of(starts.begin(), starts.end(),
                     [&](const std::string& start) { return starts_with(option, start); });
}

}  // namespace

void require_known_options(const Words& known,
                           const std::vector<std::pair<std::string, std::string>>& foreign) {
  Words candidates = known;
  candidates.insert(candidates.end(), well_known.begin(), well_known.end());
  for (const std::string& typed : unused_options()) {
    const std::string option = lower_case(typed);
    std::string nearest = nearest_word(option, candidates);
    const std::size_t distance = edit_distance(option, nearest);
    const bool is_petsc_option =
        starts_with_any(option, read_later) || starts_with_any(option, read_at_exit);
    if (distance == 0 || (is_petsc_option && distance > 2)) continue;

    Words owners;
    for (const auto& [other, command] : foreign) {
      if (other == option) owners.push_back("whittle " + command);
    }
    if (!owners.empty())
      throw InputError(typed + " is an option of " + join(owners, " and ") + " only");
    const std::string with_prefix = "-prior_" + option.substr(1);
    if (edit_distance(with_prefix, nearest_word(with_prefix, candidates)) <
        std::min<std::size_t>(distance, 2)) {
      nearest = nearest_word(with_prefix, candidates);
    }
    throw InputError("unknown option " + quote(typed) + "; did you mean " + nearest +
                     "? (-help lists them)");
  }
}

void warn_of_unused_options(MPI_Comm comm) {
  for (const std::string& option : unused_options()) {
    if (!starts_with_any(option, read_at_exit))
      warn(comm, "the option " + quote(option) + " had no effect");
  }
}

}  // namespace whittle
