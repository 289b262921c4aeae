#include "space/layouts/layouts.hpp"

namespace whittle {

std::shared_ptr<const VectorLayout> layout_from(const Basis& basis, PetscInt local_entries,
                                                const std::vector<EntryOfNode>& known) {
  MPI_Comm comm = basis.mesh().comm();
  const Ownership ownership(comm, local_entries);
  std::vector<int> owners;
  collectively(comm, [&] {
    for (const EntryOfNode& pair : known) {
      if (pair.entry >= ownership.total())
        throw InputError("the space names an entry beyond its vectors");
      owners.push_back(ownership.owner_of(pair.entry));
    }
  });
  std::vector<PetscInt> nodes(local_entries, VectorLayout::none);
  bool contradicts = false;
  for (const auto [entry, node] : AllToAll(comm, owners).send(known)) {
    const PetscInt before = std::exchange(nodes[entry - ownership.first_of(rank_of(comm))], node);
    contradicts = contradicts || (before != VectorLayout::none && before != node);
  }
  auto layout = std::make_shared<VectorLayout>(comm, basis.size(), nodes);
  // Two entries of one node could not both come back from it.
  const std::vector<PetscInt> entries = global_indices(comm, local_entries);
  const std::vector<PetscInt> returned =
      layout->to_entries(layout->to_nodes(entries, VectorLayout::none), VectorLayout::none);
  for (PetscInt entry = 0; entry < local_entries; ++entry)
    contradicts =
        contradicts || (nodes[entry] != VectorLayout::none && returned[entry] != entries[entry]);
  if (any_rank(comm, contradicts)) {
    throw InputError(
        "the space's entries do not match its nodes one to one: cells that share a vertex or an "
        "edge must give it the same entry, and no other");
  }
  if (!any_rank(comm, !known.empty()))
    throw InputError("every unknown of the space is constrained");
  return layout;
}

PetscInt chosen_field(const SpaceOptions& options, PetscInt count, const std::string& noun) {
  const std::string has = "the DM has " + std::to_string(count) + " " + noun + "(s)";
  if (!options.field && count > 1)
    throw InputError(has + "; choose the prior's field by its number, as in Space(dm, {{}, 0})");
  const PetscInt field = options.field.value_or(0);
  if (field < 0 || field >= count)
    throw InputError(has + ", counted from 0, and so no field " + std::to_string(field));
  return field;
}

bool has_same_nodes(Element first, Element second) {
  const auto at_vertices = [](Element element) {
    return element == Element::p1 || element == Element::q1;
  };
  return first == second || (at_vertices(first) && at_vertices(second));
}

}  // namespace whittle
