// Reading a space from the ways in which users have one. All is collective.
#pragma once

#include "space/function_space.hpp"

namespace whittle {

FunctionSpace space_of_plex(DM dm, const SpaceOptions& options);
FunctionSpace space_of_dmda(DM dm, const SpaceOptions& options);
FunctionSpace space_of_dof_map(MPI_Comm comm, const DofMap& dofs);

/// That an entry of the user's vectors holds a node, both by their global indices.
struct EntryOfNode {
  PetscInt entry;
  PetscInt node;
};

/// From what any ranks know of any entries. What contradicts itself is an InputError.
std::shared_ptr<const VectorLayout> layout_from(const Basis& basis, PetscInt local_entries,
                                                const std::vector<EntryOfNode>& known);

/// The field that the options choose among `count`. `noun` is what the DM calls them.
PetscInt chosen_field(const SpaceOptions& options, PetscInt count, const std::string& noun);

/// Whether vectors that hold one element can hold the other.
bool has_same_nodes(Element first, Element second);

}  // namespace whittle
