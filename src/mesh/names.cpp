#include "mesh/names.hpp"

#include <petscdmplex.h>

#include <cstring>

#include "petsc/communication.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

constexpr const char* vertex_key = "whittle_vertex_names";
constexpr const char* cell_key = "whittle_cell_orders";

/// As an index set, which the DM then owns.
template <class Record>
void attach(DM dm, const char* key, const std::vector<Record>& records) {
  PetscInt* packed = nullptr;
  const std::size_t bytes = records.size() * sizeof(Record);
  const auto count = static_cast<PetscInt>(bytes / sizeof(PetscInt));
  check(PetscMalloc1(count, &packed));
  if (bytes > 0) std::memcpy(packed, records.data(), bytes);
  Handle<IS> set;
  check(ISCreateGeneral(PETSC_COMM_SELF, count, packed, PETSC_OWN_POINTER, set.put()));
  check(PetscObjectCompose(as_object(dm), key, as_object(set)));
}

/// Collective. Empty unless every rank has the expected number: DMSetFromOptions() can put another
/// mesh behind the same DM, and the records are then stale.
template <class Record>
std::vector<Record> attached(DM dm, const char* key, std::size_t expected) {
  IS set = nullptr;
  PetscInt count = 0;
  check(PetscObjectQuery(as_object(dm), key, reinterpret_cast<PetscObject*>(&set)));
  if (set != nullptr) check(ISGetLocalSize(set, &count));
  const std::size_t bytes = count * sizeof(PetscInt);
  if (any_rank(comm_of(dm), bytes != expected * sizeof(Record)) || expected == 0) return {};
  std::vector<Record> records(expected);
  const PetscInt* packed = nullptr;
  check(ISGetIndices(set, &packed));
  std::memcpy(static_cast<void*>(records.data()), packed, bytes);
  check(ISRestoreIndices(set, &packed));
  return records;
}

}  // namespace

void attach_names(DM dm, const std::vector<VertexName>& names) {
  attach(dm, vertex_key, names);
}

std::vector<VertexName> attached_names(DM dm) {
  PetscInt first = 0;
  PetscInt last = 0;
  check(DMPlexGetDepthStratum(dm, 0, &first, &last));
  std::vector<VertexName> names = attached<VertexName>(dm, vertex_key, last - first);
  names.resize(last - first);
  return names;
}

void attach_cell_orders(DM dm, const std::vector<std::int64_t>& orders) {
  attach(dm, cell_key, orders);
}

std::vector<std::int64_t> attached_cell_orders(DM dm) {
  PetscInt first = 0;
  PetscInt last = 0;
  check(DMPlexGetHeightStratum(dm, 0, &first, &last));
  return attached<std::int64_t>(dm, cell_key, last - first);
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
