#include "mesh/names.hpp"

#include <petscdmplex.h>

#include <cstring>
#include <numeric>
#include <tuple>

#include "petsc/communication.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

constexpr const char* attachment = "whittle_vertex_names";
constexpr std::size_t integers_per_name = sizeof(VertexName) / sizeof(PetscInt);

bool comes_before(const SortKey& a, const SortKey& b) {
  return std::tie(a.position, a.tie_break) < std::tie(b.position, b.tie_break);
}

/// Keys that cut everyone's keys into one run of similar length for each rank.
std::vector<SortKey> splitters(MPI_Comm comm, std::vector<SortKey> keys) {
  constexpr int samples_per_rank = 32;
  std::sort(keys.begin(), keys.end(), comes_before);
  std::vector<SortKey> samples;
  for (int i = 0; i < samples_per_rank && !keys.empty(); ++i) {
    samples.push_back(keys[share_start(keys.size(), i, samples_per_rank)]);
  }
  samples = gather_to_all(comm, samples);
  std::sort(samples.begin(), samples.end(), comes_before);
  std::vector<SortKey> cuts;
  for (int rank = 1; rank < size_of(comm) && !samples.empty(); ++rank) {
    cuts.push_back(samples[share_start(samples.size(), rank, size_of(comm))]);
  }
  return cuts;
}

/// Each key's place in the sorted list of everyone's keys, by a sample sort.
std::vector<std::int64_t> places_of(MPI_Comm comm, const std::vector<SortKey>& keys) {
  const std::vector<SortKey> cuts = splitters(comm, keys);
  std::vector<int> destinations(keys.size());
  std::transform(keys.begin(), keys.end(), destinations.begin(), [&](const SortKey& key) {
    return std::upper_bound(cuts.begin(), cuts.end(), key, comes_before) - cuts.begin();
  });
  const Delivery delivery(comm, destinations);
  const std::vector<SortKey> run = delivery.send(keys);

  std::vector<std::size_t> sequence(run.size());
  std::iota(sequence.begin(), sequence.end(), 0);
  std::sort(sequence.begin(), sequence.end(),
            [&](std::size_t a, std::size_t b) { return comes_before(run[a], run[b]); });
  std::vector<std::int64_t> places(run.size());
  std::int64_t next = sum_before(comm, static_cast<std::int64_t>(run.size()));
  for (const std::size_t item : sequence) places[item] = next++;
  return delivery.reply(places);
}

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
  const std::vector<std::int64_t> places = places_of(comm, blank_keys);
  auto place = places.begin();
  for (VertexName& name : names) {
    if (name.order >= 0) continue;
    name = {next.order + *place, next.tag + *place};
    ++place;
  }
}

}  // namespace whittle
