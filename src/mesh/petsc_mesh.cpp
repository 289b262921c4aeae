#include "mesh/petsc_mesh.hpp"

#include <petscdmplex.h>

#include "mesh/build_plex.hpp"
#include "mesh/built_in.hpp"
#include "petsc/objects.hpp"
#include "petsc/options.hpp"

namespace whittle {
namespace {

/// With PETSc's defaults.
Handle<DM> simplex_box(MPI_Comm comm) {
  Options options(comm, "dm_plex_", "Box");
  const auto dimension = static_cast<int>(options.integer("dim", 1, 3, "dimension").value_or(2));
  const auto per_axis = [&](const std::string& name, double otherwise) {
    std::vector<double> values =
        options.reals(name, "X,Y,Z", "along each axis").value_or(std::vector<double>());
    if (count_of(values) > dimension)
      throw InputError(options.spelt(name) + " has more values than -dm_plex_dim allows");

    values.resize(dimension, otherwise);
    return values;
  };
  const std::vector<double> faces = per_axis("box_faces", dimension == 2 ? 2 : 1);
  const std::vector<double> lower = per_axis("box_lower", 0);
  const std::vector<double> upper = per_axis("box_upper", 1);
  Grid grid{dimension};
  for (int axis = 0; axis < dimension; ++axis) {
    if (faces[axis] < 1 || faces[axis] > most_divisions || faces[axis] != std::floor(faces[axis])) {
      throw InputError("-dm_plex_box_faces must be whole numbers from 1 to " +
                       std::to_string(most_divisions));
    }
    grid.divisions[axis] = static_cast<PetscInt>(faces[axis]);
    grid.origin[axis] = lower[axis];
    grid.sides[axis][axis] = upper[axis] - lower[axis];
  }
  const auto refinements = Options(comm, "dm_", "Refinement").integer("refine", 0, 30, "times");
  return build_plex(comm, grid_mesh(comm, grid, true),
                    {static_cast<int>(refinements.value_or(0)), true});
}

bool describes_simplex_box(MPI_Comm comm) {
  Options options(comm, "dm_plex_", "Mesh");
  return options.text("shape", "SHAPE", "shape").value_or("box") == "box" &&
         options.flag("simplex", "cells").value_or(true) &&
         !has_option_starting("dm_plex_filename") && !has_option_starting("dm_plex_box_bd") &&
         !has_option_starting("dm_plex_reference_cell_domain");
}

}  // namespace

Handle<DM> mesh_from_petsc_options(MPI_Comm comm) {
  if (describes_simplex_box(comm)) return simplex_box(comm);
  const DefaultOptions defaults("dm_plex_", has_option_starting("dm_plex_box_bd")
                                                ? DefaultOptions::List{{"simplex", "0"}}
                                                : DefaultOptions::List{});
  Handle<DM> dm;
  check(DMCreate(comm, dm.put()));
  check(DMSetType(dm, DMPLEX));
  blame_input("PETSc cannot make the mesh that the -dm_plex options describe",
              [&] { check(DMSetFromOptions(dm)); });
  return dm;
}

}  // namespace whittle
