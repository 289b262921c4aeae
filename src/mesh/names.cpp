#include "mesh/names.hpp"

#include <petscdmplex.h>

#include <cstring>

#include "petsc/communication.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

constexpr const char* attachment = "whittle_vertex_names";
constexpr std::size_t integers_per_name = sizeof(VertexName) / sizeof(PetscInt);

}  // namespace

void attach_names(DM dm, const std::vector<VertexName>& names) {
  std::vector<PetscInt> packed(names.size() * integers_per_name);
  if (!names.empty()) std::memcpy(packed.data(), names.data(), names.size() * sizeof(VertexName));
  check(PetscObjectCompose(as_object(dm), attachment, as_object(make_index_set(packed))));
}

std::vector<VertexName> attached_names(DM dm) {
  PetscInt first = 0;
  PetscInt last = 0;
  PetscObject attached = nullptr;
  check(DMPlexGetDepthStratum(dm, 0, &first, &last));
  check(PetscObjectQuery(as_object(dm), attachment, &attached));
  std::vector<VertexName> names(last - first);
  std::vector<PetscInt> packed;
  if (attached != nullptr) packed = indices_of(reinterpret_cast<IS>(attached));
  // DMSetFromOptions() can put another mesh behind the same DM, and the names are then stale.
  const bool stale = any_rank(comm_of(dm), packed.size() != names.size() * integers_per_name);
  if (!stale && !names.empty()) {
    std::memcpy(static_cast<void*>(names.data()), packed.data(), names.size() * sizeof(VertexName));
  }
  return names;
}

double sort_position(const Point& offset) {
  return dot(offset, {0.8191725133961645, 0.6710436067037893, 0.5497004779019703});
}

void complete_names(MPI_Comm comm, const std::vector<SortKey>& keys,
                    std::vector<VertexName>& names) {
  VertexName next{0, 1};
  std::vector<SortKey> blank_keys;
  for (std::size_t vertex = 0; vertex < names.size(); ++vertex) {
    if (names[vertex].order < 0) blank_keys.push_back(keys[vertex]);
    next = {std::max(next.order, names[vertex].order + 1),
            std::max(next.tag, names[vertex].tag + 1)};
  }
  next = {reduce(comm, next.order, MPI_MAX), reduce(comm, next.tag, MPI_MAX)};
  const std::vector<std::int64_t> places = sorted_places(comm, blank_keys);
  auto place = places.begin();
  for (VertexName& name : names) {
    if (name.order >= 0) continue;
    name = {next.order + *place, next.tag + *place};
    ++place;
  }
}

}  // namespace whittle
