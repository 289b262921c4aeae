#include "solve/multigrid/boomeramg.hpp"

#include <algorithm>

namespace whittle {
namespace {

struct Default {
  std::string name;
  std::string value;
  std::vector<std::string> yields_to;  ///< Other options that set the same thing, or exclude it.
};

}  // namespace

// BoomerAMG's defaults are four times slower than these on a 3D mesh. Aggressive coarsening in 2D
// halves the set-up, but doubles the iterations on an unstructured mesh.
DefaultOptions::List boomeramg_defaults(const std::string& prefix, int dimension,
                                        double expected_solves) {
  const bool quick_start = dimension == 2 && expected_solves > 0 && expected_solves <= 2;
  const std::vector<Default> defaults{
      {"coarsen_type", "HMIS", {}},
      {"interp_type", "ext+i", {}},
      {"P_max", "4", {}},
      {"agg_nl", dimension == 3 || quick_start ? "1" : "0", {"restriction_type"}},
      {"agg_num_paths", quick_start ? "2" : "1", {}},
      {"relax_type_down", "SOR/Jacobi", {"relax_type_all"}},
      {"relax_type_up", "backward-SOR/Jacobi", {"relax_type_all"}},
      {"relax_type_coarse", "symmetric-SOR/Jacobi", {"relax_type_all"}},
      {"no_CF", "true", {}}};

  const std::string family = "pc_hypre_boomeramg_";
  const auto is_set = [&](const std::string& name) { return has_option(prefix + family + name); };
  DefaultOptions::List options;
  for (const auto& [name, value, yields_to] : defaults) {
    if (std::none_of(yields_to.begin(), yields_to.end(), is_set))
      options.emplace_back(family + name, value);
  }
  return options;
}

}  // namespace whittle
