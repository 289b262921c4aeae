#include "solve/multigrid/boomeramg.hpp"

#include <petscksp.h>

#include <algorithm>

#include "petsc/objects.hpp"

namespace whittle {
namespace {

struct Default {
  std::string name;
  std::string value;
  std::vector<std::string> yields_to;  ///< Other options that set the same thing, or exclude it.
};

/// Takes over the matrices that hypre hands out, coarsest first, and gives them finest first.
template <class Get>
std::vector<Handle<Mat>> taken_from(PC preconditioner, const Get& get) {
  PetscInt levels = 0;
  Mat* matrices = nullptr;
  check(get(preconditioner, &levels, &matrices));
  std::vector<Handle<Mat>> result(levels - 1);
  for (PetscInt i = 0; i < levels - 1; ++i) *result[i].put() = matrices[levels - 2 - i];
  check(PetscFree(matrices));
  return result;
}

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
      {"agg_num_paths", "2", {}},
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

Hierarchy coarsen(Mat matrix, int dimension, double expected_solves) {
  const std::string prefix = "whittle_coarsening_";
  const DefaultOptions defaults(prefix, boomeramg_defaults(prefix, dimension, expected_solves));
  Handle<PC> hypre;
  check(PCCreate(comm_of(matrix), hypre.put()));
  check(PCSetOptionsPrefix(hypre, prefix.c_str()));
  check(PCSetOperators(hypre, matrix, matrix));
  check(PCSetType(hypre, PCHYPRE));
  check(PCSetFromOptions(hypre));
  check(PCSetUp(hypre));
  Hierarchy hierarchy{taken_from(hypre, &PCGetCoarseOperators),
                      taken_from(hypre, &PCGetInterpolations)};
  hierarchy.operators.insert(hierarchy.operators.begin(), share(matrix));
  return hierarchy;
}

}  // namespace whittle
