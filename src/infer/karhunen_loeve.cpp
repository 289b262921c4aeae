#include "whittle/karhunen_loeve.hpp"

#include <algorithm>
#include <numeric>

#include "algebra/basis.hpp"
#include "algebra/products.hpp"
#include "infer/eigenpairs.hpp"
#include "matern/noise.hpp"
#include "petsc/communication.hpp"
#include "petsc/memory.hpp"
#include "petsc/objects.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

constexpr double same_eigenvalue = 1e-7;

/// The fewest of the values that reach the sum; one more than all if they do not.
PetscInt count_for_sum(const std::vector<double>& values, double sum) {
  PetscInt count = 0;
  for (const double value : values) {
    ++count;
    if ((sum -= value) <= 0) return count;
  }
  return count + 1;
}

bool takes_all(PetscInt modes, PetscInt unknowns) {
  return unknowns < std::int64_t{2} * modes + 64;
}

void require_room_for_modes(MPI_Comm comm, PetscInt local_unknowns, PetscInt modes,
                            const KarhunenLoeveOptions& options) {
  const PetscInt unknowns = reduce(comm, local_unknowns, MPI_SUM);
  const bool all = takes_all(modes, unknowns);
  const bool by_blocks = all || options.method == KarhunenLoeveOptions::Method::randomized;
  const double wanted = by_blocks ? 1.0 * modes + options.oversampling : 2.0 * modes;
  const double width = all ? unknowns : std::min(wanted, 1.0 * unknowns);
  const double entries = width * std::max(1.0 * local_unknowns, width);
  const std::string job =
      (options.fraction ? "this fraction of the variance takes over " + std::to_string(modes / 2) +
                              " modes, and finding more"
                        : "finding " + std::to_string(modes) + " modes") +
      " of " + std::to_string(unknowns) + " unknowns";
  const std::string remedy = options.fraction ? "lower the fraction" : "ask for fewer modes";
  const double blocks = by_blocks ? 3 : 1.5;
  require_memory(comm, sizeof(double) * (blocks * width * local_unknowns + 3 * width * width), job,
                 remedy + ", or use a coarser mesh");
  if (!any_rank(comm, entries > static_cast<double>(PETSC_MAX_INT))) return;
  throw InputError(job + " needs a block of " + to_text(8e-9 * reduce(comm, entries, MPI_MAX), 3) +
                   " GB, more than PETSc can index on one rank; " + remedy + ", or use more ranks");
}

/// At least the pairs that are asked for, and how many those are.
std::pair<Eigenpairs, PetscInt> find_pairs(const Gaussian& gaussian,
                                           const KarhunenLoeveOptions& options, double total) {
  constexpr PetscInt spare = 4;
  const PetscInt size = rows_of(gaussian.mass());
  const bool randomized = options.method == KarhunenLoeveOptions::Method::randomized;
  Eigenpairs pairs;
  for (PetscInt goal = options.modes.value_or(16);;) {
    const PetscInt known = count_of(pairs.values);
    const bool take_all = takes_all(goal, size);
    if (options.fraction)
      require_room_for_modes(comm_of(gaussian.mass()), local_rows_of(gaussian.mass()), goal,
                             options);
    if (take_all || randomized) {
      pairs = randomized_eigenpairs(gaussian,
                                    take_all ? size : std::min(size, goal + options.oversampling));
    } else {
      add_eigenpairs(gaussian, std::max(goal - known, PetscInt{0}) + spare, options.prefix, pairs);
    }
    const PetscInt found = count_of(pairs.values);
    const PetscInt count =
        options.modes ? *options.modes : count_for_sum(pairs.values, *options.fraction * total);
    if (found == size) return {std::move(pairs), std::min(count, size)};
    if (count > (randomized ? goal : found)) {
      goal *= 2;
      continue;
    }
    // One Krylov space can miss copies of a repeated eigenvalue, so look again from a new start.
    if (randomized ||
        largest_missing_eigenvalue(gaussian, pairs) < (1 - 1e-3) * pairs.values[count - 1]) {
      return {std::move(pairs), count};
    }
    goal = found;
  }
}

/// Turns each eigenspace's basis so that its products with some fixed random fields form a triangle
/// with a positive diagonal.
void orient(const Gaussian& gaussian, PetscInt count, Eigenpairs& pairs) {
  constexpr std::uint64_t seed = 0x4B4C4F52;
  MPI_Comm comm = comm_of(gaussian.mass());
  const std::vector<double>& values = pairs.values;
  DenseMatrix references;
  for (PetscInt first = 0, last = 0; first < count; first = last) {
    last = first + 1;
    while (last < count_of(values) && values[last] > (1 - same_eigenvalue) * values[first]) ++last;
    const PetscInt size = last - first;
    if (references.columns() < size)
      references = applied(gaussian.mass(), deviations(gaussian, seed, 0, size).all());

    const Columns modes = pairs.vectors.all().slice(first, size);
    DenseMatrix rotation = inner_products(comm, modes, references.first(size));
    bool regular = true;
    for (PetscInt k = 0; k < size; ++k)
      regular = orthonormalise(PETSC_COMM_SELF, rotation.all(), k).back() > 0 && regular;
    if (!regular) continue;  // Modes without variance are in no sample.
    DenseMatrix turned(modes.rows, size);
    multiply(modes, rotation.all(), turned.all());
    copy(turned.all(), modes);
  }
}

}  // namespace

void KarhunenLoeveOptions::require_valid(PetscInt unknowns) const {
  if (modes.has_value() == fraction.has_value()) {
    throw InputError("give either a number of modes or a fraction of the variance");
  }
  if (modes && (*modes < 1 || *modes > unknowns)) {
    throw InputError("the number of modes must be from 1 to " + std::to_string(unknowns) +
                     ", the number of unknowns, not " + std::to_string(*modes));
  }
  if (fraction && !(*fraction > 0 && *fraction <= 1)) {
    throw InputError("the fraction of the variance must be above 0 and at most 1, not " +
                     to_text(*fraction));
  }
  if (oversampling < 0) throw InputError("the oversampling must not be negative");
}

void KarhunenLoeveOptions::require_feasible(MPI_Comm comm, PetscInt local_unknowns) const {
  require_valid(reduce(comm, local_unknowns, MPI_SUM));
  if (modes) require_room_for_modes(comm, local_unknowns, *modes, *this);
}

KarhunenLoeve::KarhunenLoeve(const Gaussian& gaussian, const KarhunenLoeveOptions& options)
    : mean_(gaussian.create_vector()), mass_(share(gaussian.mass())) {
  options.require_feasible(comm_of(mass_), local_rows_of(mass_));
  check(VecCopy(gaussian.mean(), mean_));
  const double total = gaussian.total_variance();
  auto [pairs, count] = find_pairs(gaussian, options, total);
  orient(gaussian, count, pairs);

  modes_ = make_dense(comm_of(mass_), local_rows_of(mass_), count);
  copy(pairs.vectors.first(count), WriteAccess(modes_));
  for (PetscInt k = 0; k < count; ++k) eigenvalues_.push_back(std::max(pairs.values[k], 0.0));
  captured_variance_ =
      total > 0 ? std::accumulate(eigenvalues_.begin(), eigenvalues_.end(), 0.0) / total : 1;
}

std::vector<double> KarhunenLoeve::project(Vec field) const {
  const Handle<Vec> deviation = duplicate(mean_);
  const Handle<Vec> weighted = duplicate(mean_);
  check(VecWAXPY(deviation, -1, mean_, field));
  check(MatMult(mass_, deviation, weighted));
  DenseMatrix products = inner_products(comm_of(mass_), ReadAccess(modes_), ReadAccess(weighted));
  return {products.data(), products.data() + products.size()};
}

void KarhunenLoeve::combine(const std::vector<double>& coefficients, Vec field) const {
  if (coefficients.size() != eigenvalues_.size()) {
    throw InputError("there must be one coefficient for each of the " +
                     std::to_string(eigenvalues_.size()) + " modes");
  }
  check(VecCopy(mean_, field));
  multiply(ReadAccess(modes_), as_column(coefficients), WriteAccess(field), 1, 1);
}

void KarhunenLoeve::sample(std::uint64_t seed, std::uint64_t index, Vec field) const {
  std::vector<double> coefficients(eigenvalues_.size());
  fill_with_noise(seed, index, noise_keys(NoiseUse::modes, 0, count_of(coefficients)),
                  as_column(coefficients));
  for (std::size_t k = 0; k < coefficients.size(); ++k)
    coefficients[k] *= std::sqrt(eigenvalues_[k]);
  combine(coefficients, field);
}

}  // namespace whittle
