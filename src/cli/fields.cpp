#include "cli/fields.hpp"

#include "petsc/objects.hpp"

namespace whittle {

void stream_fields(Run& run, Progress& progress, std::int64_t total,
                   const std::function<ConstColumns(std::int64_t, PetscInt)>& make) {
  const std::int64_t batch = total > 0 ? run.prior().batch_size() : 1;
  for (std::int64_t first = 0; first < total; first += batch) {
    progress.show("fields", static_cast<double>(first) / static_cast<double>(total));
    run.add_fields(make(first, static_cast<PetscInt>(std::min(batch, total - first))));
  }
}

void draw_samples(const Gaussian& gaussian, std::uint64_t seed, std::int64_t first,
                  Columns fields) {
  gaussian.samples(seed, first, dense_view(comm_of(gaussian.mean()), fields));
}

void exponentiate(MPI_Comm comm, Columns fields) {
  const double largest = finite_range(comm, fields).second;
  if (std::isinf(std::exp(largest)))
    throw InputError("-lognormal overflows, since a sample reaches " + to_text(largest) +
                     "; lower sigma");
  for (PetscInt column = 0; column < fields.count; ++column) {
    std::transform(fields[column], fields[column] + fields.rows, fields[column],
                   [](double value) { return std::exp(value); });
  }
}

std::vector<double> deviations_of(std::vector<double> variances) {
  for (double& value : variances) value = std::sqrt(std::max(value, 0.0));
  return variances;
}

}  // namespace whittle
