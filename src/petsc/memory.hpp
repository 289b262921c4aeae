// How much memory there is, and refusing a job that needs more.
#pragma once

#include <petscsys.h>

#include <string>

namespace whittle {

/// Collective. The least memory that any rank can count on: its share of what its machine has free.
double free_bytes_per_rank(MPI_Comm comm);

/// Collective. Throws an InputError if any rank needs more bytes than it can count on. The message
/// reads "JOB needs about 9 GB of memory, and 2 GB are free; REMEDY". An estimate should err on the
/// low side, so that no job is refused that would have run.
void require_memory(MPI_Comm comm, double bytes, const std::string& job, const std::string& remedy);

}  // namespace whittle
