#include "solve/cost.hpp"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <string>

#include "algebra/block.hpp"
#include "petsc/communication.hpp"

namespace whittle {
namespace {

// The constants are fitted to the built-in meshes on one machine. Only their ratios matter.

double factor_entries(const Workload& work) {
  const double n = work.unknowns;
  if (work.dimension == 3) return 12 * std::pow(n, 4.0 / 3);
  return work.dimension == 2 ? 6 * n * std::log2(n + 1) : 10 * n;
}

double factor_seconds(const Workload& work) {
  const double n = work.unknowns;
  const double set_up =
      work.dimension == 3 ? 1e-5 * n + 1.3e-10 * n * n : 1.5e-6 * n + 4e-9 * std::pow(n, 1.5);
  const double each = work.solves / work.ranks;
  const double passes = work.factors * std::ceil(each / work.factors / Block::widest);
  return work.factors * set_up + factor_entries(work) * (1e-9 * passes + 1e-10 * each);
}

double multigrid_seconds(const Workload& work) {
  const double solve = work.dimension == 3 ? 8e-7 : 4e-7;
  return work.unknowns * solve * (2 * work.factors + work.solves) / work.ranks;
}

double number_in(const char* path, double otherwise) {
  double number = 0;
  return std::ifstream(path) >> number ? number : otherwise;
}

double free_bytes() {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  std::ifstream memory("/proc/meminfo");
  for (std::string word; memory >> word;) {
    double kilobytes = 0;
    if (word == "MemAvailable:" && memory >> kilobytes) bytes = 1024 * kilobytes;
  }
  // A container's or a batch job's limit.
  bytes = std::min(bytes, number_in("/sys/fs/cgroup/memory.max", bytes));
  return std::min(bytes, number_in("/sys/fs/cgroup/memory/memory.limit_in_bytes", bytes));
}

}  // namespace

double block_bytes(const Workload& work) {
  constexpr int blocks_in_use = 6;
  return sizeof(double) * blocks_in_use * Block::widest * work.unknowns;
}

double estimated_factor_bytes(const Workload& work) {
  return sizeof(double) * (0.3 + work.factors) * factor_entries(work) + block_bytes(work);
}

bool factor_is_faster(const Workload& work) {
  constexpr double always_quick = 5000;
  return work.dimension == 1 || work.unknowns < always_quick ||
         factor_seconds(work) < multigrid_seconds(work);
}

double free_bytes_per_rank(MPI_Comm comm) {
  MPI_Comm machine = MPI_COMM_NULL;
  check_mpi(MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine));
  const int sharers = size_of(machine);
  check_mpi(MPI_Comm_free(&machine));
  return reduce(comm, free_bytes() / sharers, MPI_MIN);
}

}  // namespace whittle
