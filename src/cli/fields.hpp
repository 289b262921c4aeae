// What several commands do with their fields.
#pragma once

#include <cstdint>

#include "cli/progress.hpp"
#include "cli/run.hpp"

namespace whittle {

/// Makes and writes fields a batch at a time, so that memory does not grow with their number.
void stream_fields(Run& run, Progress& progress, std::int64_t total,
                   const std::function<ConstColumns(std::int64_t first, PetscInt count)>& make);

/// Collective. Fills contiguous columns.
void draw_samples(const Gaussian& gaussian, std::uint64_t seed, std::int64_t first, Columns fields);

/// Collective. In place; an overflow is an InputError.
void exponentiate(MPI_Comm comm, Columns fields);

/// The standard deviations for some variances.
std::vector<double> deviations_of(std::vector<double> variances);

}  // namespace whittle
