#include "infer/precision_route.hpp"

#include <algorithm>
#include <cmath>

#include "matern/gaussian_parts.hpp"
#include "petsc/objects.hpp"
#include "support/text.hpp"

namespace whittle {

bool is_assembled(Mat matrix) {
  return has_type(matrix, MATSEQAIJ) || has_type(matrix, MATMPIAIJ);
}

PrecisionRoute::PrecisionRoute(const Gaussian& prior, const ObservationModel& model,
                               std::unique_ptr<AnalysedFactor> spare)
    : prior_(prior),
      comm_(comm_of(model.map())),
      map_(share(model.map())),
      form_(parts_of(prior).sparse_form()),
      entries_(gather_to_all(comm_, form_.entries)),
      first_entry_(sum_before(comm_, count_of(form_.entries))),
      residuals_(model.residual_covariance()) {
  const Handle<Mat> stiffness = replicate(form_.stiffness);
  const Handle<Mat> mass = replicate(form_.mass);
  const Handle<Mat> map = replicate(map_);
  on_first_rank(comm_, [&] {
    const CompressedRows rows(map);
    for (const auto& block : residuals_.blocks()) cliques_.push_back(clique_of(rows, block.rows));
    least_noise_ = least_noise(stiffness, mass);
    const auto pairs = pairs_beyond(CompressedRows(stiffness));
    system_.emplace(stiffness, mass, Linearisation(form_.exponent, form_.largest_eigenvalue), pairs,
                    std::move(spare));
    if (system_->bytes() <= form_.bytes) return;
    throw InputError(
        "conditioning by the precision route needs about " + to_text(system_->bytes() / 1e9, 2) +
        " GB of memory on the first rank, and " + to_text(form_.bytes / 1e9, 2) +
        " GB are allowed; use a coarser mesh" +
        (SplitPower(form_.exponent).fraction > 0 ? ", a nu with a whole exponent" : "") +
        (size_of(comm_) > 1 ? ", fewer ranks" : "") + ", or raise -prior_memory");
  });
  broadcast_range(comm_, least_noise_);
}

std::unique_ptr<AnalysedFactor> PrecisionRoute::release_factor() {
  return system_ ? system_->release_factor() : nullptr;
}

PrecisionRoute::Clique PrecisionRoute::clique_of(const CompressedRows& map,
                                                 const std::vector<PetscInt>& rows) const {
  const auto for_each_weight = [&](const auto& use) {
    for (PetscInt i = 0; i < count_of(rows); ++i) {
      for (PetscInt at = map.starts[rows[i]]; at < map.starts[rows[i] + 1]; ++at) {
        const auto [unknown, factor] = entries_[map.columns[at]];
        if (factor != 0) use(i, unknown, factor * map.values[at]);
      }
    }
  };
  Clique clique;
  std::vector<PetscInt>& unknowns = clique.unknowns;
  const auto place_of = [&](PetscInt unknown) {
    return static_cast<PetscInt>(std::find(unknowns.begin(), unknowns.end(), unknown) -
                                 unknowns.begin());
  };
  for_each_weight([&](PetscInt /*row*/, PetscInt unknown, double /*weight*/) {
    if (place_of(unknown) == count_of(unknowns)) unknowns.push_back(unknown);
  });
  clique.weights = DenseMatrix(count_of(rows), count_of(unknowns));
  for_each_weight([&](PetscInt row, PetscInt unknown, double weight) {
    clique.weights(row, place_of(unknown)) += weight;
  });
  return clique;
}

std::vector<std::pair<PetscInt, PetscInt>> PrecisionRoute::pairs_beyond(
    const CompressedRows& matrix) const {
  std::vector<std::pair<PetscInt, PetscInt>> pairs;
  for (const Clique& clique : cliques_) {
    for (const PetscInt row : clique.unknowns) {
      for (const PetscInt column : clique.unknowns) {
        if (!std::binary_search(matrix.columns + matrix.starts[row],
                                matrix.columns + matrix.starts[row + 1], column))
          pairs.emplace_back(row, column);
      }
    }
  }
  return pairs;
}

// A part of each observation's variance given all other unknowns. With less, the data's term would
// swamp the prior's in the sum of the two.
std::vector<double> PrecisionRoute::least_noise(Mat stiffness, Mat mass) const {
  constexpr double share_of_variance = 1e-7;
  const std::vector<double> masses = diagonal_of(mass);
  std::vector<double> precisions = diagonal_of(stiffness);
  for (std::size_t i = 0; i < masses.size(); ++i)
    precisions[i] = masses[i] * std::pow(precisions[i] / masses[i], form_.exponent);
  std::vector<double> variances = residuals_.diagonal();
  for (std::size_t block = 0; block < cliques_.size(); ++block) {
    const auto& [unknowns, weights] = cliques_[block];
    const std::vector<PetscInt>& rows = residuals_.blocks()[block].rows;
    for (PetscInt j = 0; j < weights.columns(); ++j) {
      for (PetscInt i = 0; i < weights.rows(); ++i)
        variances[rows[i]] += weights(i, j) * weights(i, j) / precisions[unknowns[j]];
    }
  }
  // An observation of something without variance says nothing, whatever its noise.
  const double largest = *std::max_element(variances.begin(), variances.end());
  for (double& value : variances)
    value = share_of_variance * (value > 0 ? value : largest > 0 ? largest : 1);
  return variances;
}

std::vector<double> PrecisionRoute::data_term() const {
  const SymmetricPattern& pattern = system_->pattern();
  std::vector<double> values(pattern.columns.size(), 0.0);
  DenseMatrix white;
  for (std::size_t block = 0; block < cliques_.size(); ++block) {
    const std::vector<PetscInt>& unknowns = cliques_[block].unknowns;
    white = cliques_[block].weights;
    solve_lower(error_factor_.blocks()[block].entries, false, white.all());
    const ConstColumns columns = white;
    for (PetscInt i = 0; i < columns.count; ++i) {
      for (PetscInt j = 0; j < columns.count; ++j) {
        values[pattern.place(unknowns[i], unknowns[j]).value()] +=
            std::inner_product(columns[i], columns[i] + columns.rows, columns[j], 0.0);
      }
    }
  }
  return values;
}

void PrecisionRoute::factorise(std::vector<double> noise_variances) {
  noise_ = std::move(noise_variances);
  for (std::size_t i = 0; i < noise_.size(); ++i) noise_[i] = std::max(noise_[i], least_noise_[i]);
  error_factor_ = residuals_;
  error_factor_.add_to_diagonal(noise_);
  if (!error_factor_.factorise())
    throw Error("the observations' covariance is not positive definite; give them more noise");

  double error = 0;
  on_first_rank(comm_, [&] {
    error = system_->factorise(data_term());
    long double sum = system_->log_determinant();
    for (const double pivot : error_factor_.diagonal()) sum += 2 * std::log(pivot);
    log_determinant_ = static_cast<double>(sum);
  });
  broadcast(comm_, error);
  broadcast(comm_, log_determinant_);
  if (error <= tolerated_error) return;
  throw IllConditioned(
      "the range is too long beside the cells for the precision route at this smoothness, and "
      "rounding errors would spoil the result; use a coarser mesh, a lower nu, or the covariance "
      "route");
}

DenseMatrix PrecisionRoute::weighted(DenseMatrix data) const {
  error_factor_.solve(false, data.all());
  error_factor_.solve(true, data.all());
  return data;
}

DenseMatrix PrecisionRoute::response_to(ConstColumns loads, DenseMatrix* energies) {
  const std::vector<SparseForm::Entry>& own = form_.entries;
  DenseMatrix unknowns(rows_of(form_.mass), loads.count);
  for (PetscInt j = 0; j < loads.count; ++j) {
    for (PetscInt i = 0; i < loads.rows; ++i)
      unknowns(own[i].unknown, j) += own[i].factor * loads[j][i];
  }
  reduce_each(comm_, unknowns, MPI_SUM);
  if (energies != nullptr) *energies = DenseMatrix(loads.count, loads.count);
  on_first_rank(comm_, [&] { system_->solve(unknowns.all(), energies); });
  if (energies != nullptr) reduce_each(comm_, *energies, MPI_SUM);
  check_mpi(MPI_Bcast(unknowns.data(), message_count(unknowns.size()), MPI_DOUBLE, 0, comm_));

  DenseMatrix fields(loads.rows, loads.count);
  for (PetscInt j = 0; j < loads.count; ++j) {
    for (PetscInt i = 0; i < loads.rows; ++i)
      fields(i, j) = own[i].factor * unknowns(own[i].unknown, j);
  }
  return fields;
}

DenseMatrix PrecisionRoute::field_for(ConstColumns data, DenseMatrix* energies) {
  return response_to(back_projected(map_, weighted(DenseMatrix(data))), energies);
}

// As the misfit plus the field's energy. Woodbury's formula would be a difference of large terms.
DenseMatrix PrecisionRoute::gram_matrix(ConstColumns data) {
  DenseMatrix result;
  DenseMatrix misfits(data);
  add(-1, observed(map_, field_for(data, &result)), misfits.all());
  error_factor_.solve(false, misfits.all());
  add(1, inner_products(PETSC_COMM_SELF, misfits, misfits), result.all());
  return result;
}

DenseMatrix PrecisionRoute::solve(ConstColumns data) {
  DenseMatrix misfits(data);
  add(-1, observed(map_, field_for(data)), misfits.all());
  return weighted(std::move(misfits));
}

DenseMatrix PrecisionRoute::krige_transpose(ConstColumns fields) {
  return weighted(observed(map_, response_to(fields)));
}

void PrecisionRoute::apply_covariance(ConstColumns input, Columns output) {
  copy(response_to(input), output);
}

std::optional<double> PrecisionRoute::covariance_of(PetscInt first, PetscInt second) {
  const SparseForm::Entry& a = entries_[first];
  const SparseForm::Entry& b = entries_[second];
  if (a.factor == 0 || b.factor == 0) return 0.0;
  const std::optional<std::size_t> place = system_->pattern().place(a.unknown, b.unknown);
  if (!place) return std::nullopt;
  return a.factor * b.factor * system_->inverse()[*place];
}

std::vector<double> PrecisionRoute::variances() {
  std::vector<double> all;
  on_first_rank(comm_, [&] {
    for (PetscInt entry = 0; entry < count_of(entries_); ++entry)
      all.push_back(covariance_of(entry, entry).value());
  });
  broadcast_range(comm_, all);
  return {all.begin() + first_entry_, all.begin() + first_entry_ + count_of(form_.entries)};
}

double PrecisionRoute::total_variance() {
  const Handle<Mat> mass = replicate(prior_.mass());
  double trace = 0;
  on_first_rank(comm_, [&] {
    const CompressedRows rows(mass);
    for (PetscInt row = 0; row < rows.rows; ++row) {
      for (PetscInt at = rows.starts[row]; at < rows.starts[row + 1]; ++at) {
        if (rows.values[at] != 0)
          trace += rows.values[at] * covariance_of(row, rows.columns[at]).value();
      }
    }
  });
  broadcast(comm_, trace);
  return trace;
}

std::vector<double> PrecisionRoute::variances_of(Mat map) {
  const LinearMap covariance = [&](ConstColumns input, Columns output) {
    apply_covariance(input, output);
  };
  if (!is_assembled(map)) return variances_by_products(map, covariance);

  const Handle<Mat> whole = replicate(map);
  std::vector<double> values;
  std::vector<PetscInt> wide_rows;
  on_first_rank(comm_, [&] {
    const CompressedRows rows(whole);
    const auto variance_of = [&](PetscInt row) -> std::optional<double> {
      double sum = 0;
      for (PetscInt a = rows.starts[row]; a < rows.starts[row + 1]; ++a) {
        for (PetscInt b = rows.starts[row]; b <= a; ++b) {
          const double weight = (a == b ? 1 : 2) * rows.values[a] * rows.values[b];
          if (weight == 0) continue;
          const std::optional<double> entry = covariance_of(rows.columns[a], rows.columns[b]);
          if (!entry) return std::nullopt;
          sum += weight * *entry;
        }
      }
      return sum;
    };
    for (PetscInt row = 0; row < rows.rows; ++row) {
      const std::optional<double> value = variance_of(row);
      values.push_back(value.value_or(0));
      if (!value) wide_rows.push_back(row);
    }
  });
  broadcast_range(comm_, values);
  broadcast_range(comm_, wide_rows);
  const std::vector<double> solved = variances_by_products(map, wide_rows, covariance);
  for (std::size_t i = 0; i < solved.size(); ++i) values[wide_rows[i]] = solved[i];
  return values;
}

}  // namespace whittle
