#include "petsc/memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "petsc/communication.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

double number_in(const char* path, double otherwise) {
  double number = 0;
  return std::ifstream(path) >> number ? number : otherwise;
}

double page_bytes() {
  return static_cast<double>(sysconf(_SC_PAGESIZE));
}

double free_on_machine() {
  double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * page_bytes();
  std::ifstream memory("/proc/meminfo");
  for (std::string word; memory >> word;) {
    double kilobytes = 0;
    if (word == "MemAvailable:" && memory >> kilobytes) bytes = 1024 * kilobytes;
  }
  // A container's or a batch job's limit.
  bytes = std::min(bytes, number_in("/sys/fs/cgroup/memory.max", bytes));
  return std::min(bytes, number_in("/sys/fs/cgroup/memory/memory.limit_in_bytes", bytes));
}

/// What `ulimit -v` leaves to this process.
double free_addresses() {
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return HUGE_VAL;
  const double used = number_in("/proc/self/statm", 0) * page_bytes();
  return std::max(static_cast<double>(limit.rlim_cur) - used, 0.0);
}

std::string gigabytes(double bytes) {
  const double count = bytes / 1e9;
  return (count < 10 ? to_text(count, 2) : to_text(std::round(count), 7)) + " GB";
}

}  // namespace

double free_bytes_per_rank(MPI_Comm comm) {
  MPI_Comm machine = MPI_COMM_NULL;
  check_mpi(MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine));
  const int sharers = size_of(machine);
  check_mpi(MPI_Comm_free(&machine));
  return reduce(comm, std::min(free_on_machine() / sharers, free_addresses()), MPI_MIN);
}

void require_memory(MPI_Comm comm, double bytes, const std::string& job,
                    const std::string& remedy) {
  constexpr double not_worth_asking = 1e8;
  const double most = reduce(comm, bytes, MPI_MAX);
  if (most < not_worth_asking) return;
  const double available = free_bytes_per_rank(comm);
  if (most <= available) return;
  throw InputError(job + " needs about " + gigabytes(most) + " of memory" +
                   (size_of(comm) > 1 ? " on each rank" : "") + ", and " + gigabytes(available) +
                   " are free; " + remedy);
}

}  // namespace whittle
