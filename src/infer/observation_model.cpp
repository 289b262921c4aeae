#include "infer/observation_model.hpp"

#include <map>

#include "algebra/products.hpp"
#include "matern/gaussian_parts.hpp"
#include "petsc/communication.hpp"
#include "petsc/objects.hpp"
#include "space/point_map.hpp"

namespace whittle {

ObservationModel::ObservationModel(const Gaussian& gaussian, Mat map, bool within_cell)
    : given_map_(share(map)),
      map_(share(map)),
      offsets_(rows_of(map), 0.0),
      field_(within_cell ? parts_of(gaussian).residuals : nullptr) {
  if (const auto points = field_ ? attached_points(map) : std::nullopt) {
    sites_ = field_->sites_at(*points, correlation_.emplace(field_->nu));
    // The map may be to another field of the same DM.
    const std::vector<double> ones = unit_field(gaussian);
    const DenseMatrix seen = observed(map, as_column(ones));
    for (PetscInt row = 0; row < seen.rows(); ++row) {
      if (seen(row, 0) == 0) sites_[row] = {};
    }
  }
  group_by_cell();
  if (!sites_.empty()) use_earlier_measurements();
}

void ObservationModel::group_by_cell() {
  std::map<PetscInt, std::size_t> places;
  for (PetscInt row = 0; row < count_of(offsets_); ++row) {
    const bool is_alone = sites_.empty() || sites_[row].cell == Site::no_residual;
    const std::size_t place =
        is_alone ? cells_.size() : places.emplace(sites_[row].cell, cells_.size()).first->second;
    if (place == cells_.size()) cells_.emplace_back();
    cells_[place].rows.push_back(row);
  }
}

void ObservationModel::use_earlier_measurements() {
  const auto& sets = field_->measurements;
  std::map<PetscInt, std::vector<Measurement>> by_cell;
  for (std::size_t set = 0; set < sets.size(); ++set) {
    for (PetscInt row = 0; row < count_of(sets[set]->sites); ++row)
      by_cell[sets[set]->sites[row].cell].push_back({set, row});
  }
  by_cell.erase(Site::no_residual);

  PetscInt first_own = 0;
  PetscInt last_own = 0;
  check(MatGetOwnershipRange(map_, &first_own, &last_own));
  std::vector<MatrixEntries> corrections(sets.size());
  for (Cell& cell : cells_) {
    const auto found = by_cell.find(sites_[cell.rows.front()].cell);
    if (found == by_cell.end()) continue;
    const DenseMatrix weights = krige(found->second, cell);
    for (PetscInt j = 0; j < weights.columns(); ++j) {
      const PetscInt row = cell.rows[j];
      for (PetscInt i = 0; i < weights.rows(); ++i) {
        const auto [set, earlier] = found->second[i];
        offsets_[row] += weights(i, j) * sets[set]->values[earlier];
        if (set + 1 == sets.size()) latest_weights_.add(row, earlier, weights(i, j));
        if (row >= first_own && row < last_own) corrections[set].add(row, earlier, -weights(i, j));
      }
    }
  }

  MPI_Comm comm = comm_of(map_);
  for (std::size_t set = 0; set < sets.size(); ++set) {
    if (!any_rank(comm, !corrections[set].values.empty())) continue;
    Handle<Mat> sum = product_of(make_sparse(comm, rows_of(map_), local_rows_of(sets[set]->map),
                                             std::move(corrections[set]), last_own - first_own),
                                 sets[set]->map);
    check(MatProductClear(sum));
    check(MatAXPY(sum, 1, map_, DIFFERENT_NONZERO_PATTERN));
    map_ = std::move(sum);
  }
}

DenseMatrix ObservationModel::kriged_from_latest(ConstColumns columns) const {
  const auto& [rows, earlier, weights] = latest_weights_;
  DenseMatrix result(count_of(offsets_), columns.count);
  for (PetscInt j = 0; j < columns.count; ++j) {
    for (std::size_t i = 0; i < weights.size(); ++i)
      result(rows[i], j) += weights[i] * columns[j][earlier[i]];
  }
  return result;
}

DenseMatrix ObservationModel::krige(const std::vector<Measurement>& earlier, Cell& cell) const {
  const auto& sets = field_->measurements;
  const auto site = [&](PetscInt i) -> const Site& {
    return sets[earlier[i].set]->sites[earlier[i].row];
  };
  const PetscInt count = count_of(earlier);
  DenseMatrix among(count, count);
  cell.explained = DenseMatrix(count, count_of(cell.rows));
  for (PetscInt i = 0; i < count; ++i) {
    for (PetscInt j = 0; j <= i; ++j) among(i, j) = site(i).covariance(site(j), *correlation_);
    among(i, i) += sets[earlier[i].set]->noise_variances[earlier[i].row];
    for (PetscInt j = 0; j < count_of(cell.rows); ++j)
      cell.explained(i, j) = site(i).covariance(sites_[cell.rows[j]], *correlation_);
  }
  const DenseMatrix factor = semidefinite_factor(among);
  solve_lower(factor, false, cell.explained.all());
  DenseMatrix weights = cell.explained;
  solve_lower(factor, true, weights.all());
  return weights;
}

double ObservationModel::covariance(const Cell& cell, PetscInt i, PetscInt j) const {
  if (sites_.empty()) return 0;
  double value = sites_[cell.rows[i]].covariance(sites_[cell.rows[j]], *correlation_);
  for (PetscInt k = 0; k < cell.explained.rows(); ++k)
    value -= cell.explained(k, i) * cell.explained(k, j);
  return value;
}

BlockDiagonal ObservationModel::residual_covariance() const {
  std::vector<BlockDiagonal::Block> blocks;
  for (const Cell& cell : cells_) {
    DenseMatrix entries(count_of(cell.rows), count_of(cell.rows));
    for (PetscInt j = 0; j < entries.rows(); ++j) {
      for (PetscInt i = 0; i <= j; ++i) entries(i, j) = entries(j, i) = covariance(cell, i, j);
    }
    blocks.push_back({cell.rows, std::move(entries)});
  }
  return BlockDiagonal(std::move(blocks));
}

std::vector<double> ObservationModel::residual_variances() const {
  std::vector<double> variances(offsets_.size());
  for (const Cell& cell : cells_) {
    for (PetscInt i = 0; i < count_of(cell.rows); ++i)
      variances[cell.rows[i]] = covariance(cell, i, i);
  }
  return variances;
}

std::shared_ptr<const ResidualField> ObservationModel::residuals_given(
    std::vector<double> values, std::vector<double> noise_variances) const {
  if (sites_.empty()) return field_;
  auto field = std::make_shared<ResidualField>(*field_);
  field->measurements.push_back(std::make_shared<PointMeasurements>(PointMeasurements{
      share(given_map_.get()), sites_, std::move(values), std::move(noise_variances)}));
  return field;
}

}  // namespace whittle
