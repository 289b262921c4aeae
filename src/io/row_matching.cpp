#include "io/row_matching.hpp"

#include <optional>
#include <unordered_map>
#include <utility>

#include "io/data_file.hpp"
#include "io/files.hpp"
#include "mesh/globe.hpp"
#include "mesh/merging.hpp"
#include "mesh/point_tree.hpp"
#include "petsc/error.hpp"
#include "petsc/sorting.hpp"

namespace whittle {
namespace {

using Rows = std::vector<std::size_t>;

/// Each site's row by keys or by order, if all have one.
std::optional<Rows> listed_rows(const Table& table, std::size_t count, const Table::Column* keys,
                                const std::vector<MeshSite>& sites, std::string& objection) {
  Rows rows(sites.size());
  if (keys != nullptr) {
    std::unordered_map<double, std::size_t> row_of;
    const std::vector<double>& numbers = table.numbers(*keys);
    for (std::size_t row = 0; row < count; ++row) row_of[numbers[row]] = row;
    for (std::size_t i = 0; i < sites.size(); ++i) {
      const auto found = row_of.find(static_cast<double>(sites[i].key));
      if (found == row_of.end()) {
        objection = "no row for " + keys->name + " " + std::to_string(sites[i].key);
        return std::nullopt;
      }
      rows[i] = found->second;
    }
    return rows;
  }
  for (std::size_t i = 0; i < sites.size(); ++i) rows[i] = sites[i].order;
  if (*std::max_element(rows.begin(), rows.end()) < count) return rows;
  if (count != sites.size()) return std::nullopt;
  std::size_t next = 0;
  for (const PetscInt site : sequence_of(rows)) rows[site] = next++;
  return rows;
}

/// The rows and the sites, along those axes of the mesh for which the table has a column.
class Places {
 public:
  Places(const Table& table, const MeshSites& sites) : sites_(sites) {
    for (int axis = 0; axis < sites.space_dimension; ++axis) {
      const Table::Column* column = place_column(table, axis);
      if (column == nullptr) continue;
      has_axis_[axis] = 1;
      rows_.resize(column->values.size());
      for (std::size_t row = 0; row < rows_.size(); ++row) rows_[row][axis] = column->values[row];
    }
    if (sites.on_globe) read_degrees(table);
  }

  bool are_given() const { return !rows_.empty(); }

  /// Whether each site has its row within this part of its reach.
  bool confirm(const Rows& rows, double part) const {
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (!(distance(i, rows[i]) <= part * sites_.all[i].reach)) return false;
    }
    return true;
  }

  /// The values at the sites' nearest rows.
  struct Search {
    std::vector<double> values;
    std::optional<std::size_t> without_row;  ///< A site that has none of its own.
    std::optional<std::size_t> on_crack;     ///< One that shares its place, and its rows differ.
  };

  Search search(const std::vector<double>& values) const {
    const PointTree tree(rows_);
    Search result;
    std::vector<std::optional<std::size_t>> takers(rows_.size());
    for (std::size_t i = 0; i < sites_.all.size() && !result.without_row; ++i) {
      const Rows rows = nearest_rows(tree, i);
      const std::optional<std::size_t> rival =
          rows.empty() ? std::nullopt : std::exchange(takers[rows.front()], i);
      if (rows.empty() || (rival && norm(site(*rival) - site(i)) > tolerance(i))) {
        result.without_row = i;
        break;
      }
      const double first = values[rows.front()];
      double excess = 0;
      for (const std::size_t row : rows) {
        excess += values[row] - first;
        if (rival && values[row] != first) result.on_crack = i;
      }
      result.values.push_back(first + excess / static_cast<double>(rows.size()));
    }
    return result;
  }

  std::string describe(std::size_t index) const {
    const Point& point = sites_.all[index].point;
    return are_in_degrees_ ? to_text(in_degrees(point), 2) : to_text(point, sites_.space_dimension);
  }

 private:
  /// Unless the rows are on the globe already.
  void read_degrees(const Table& table) {
    const auto column_for = [&](int axis) {
      const Table::Column* named = column_of_degrees(table, axis);
      return named != nullptr ? named : place_column(table, axis);
    };
    const auto is_on_globe = [](const Point& row) {
      return std::abs(norm(row) / earth_radius - 0.9) < 0.11;
    };
    const Table::Column* longitudes = column_for(0);
    const Table::Column* latitudes = column_for(1);
    if (longitudes == nullptr || latitudes == nullptr ||
        std::all_of(rows_.begin(), rows_.end(), is_on_globe))
      return;
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      const Point degrees{longitudes->values[row], latitudes->values[row], 0};
      rows_[row] = are_degrees(degrees) ? on_globe(degrees) : Point{NAN, NAN, NAN};
    }
    has_axis_ = {1, 1, 1};
    are_in_degrees_ = true;
  }

  Point site(std::size_t index) const {
    const Point& point = sites_.all[index].point;
    if (are_in_degrees_) return raised_to_globe(point);
    return {has_axis_[0] * point[0], has_axis_[1] * point[1], has_axis_[2] * point[2]};
  }
  double distance(std::size_t index, std::size_t row) const {
    return norm(rows_[row] - site(index));
  }
  double tolerance(std::size_t index) const { return same_place * sites_.all[index].reach; }

  /// All at one place, in the table's order.
  Rows nearest_rows(const PointTree& tree, std::size_t index) const {
    Rows rows;
    const Point point = site(index);
    tree.for_each_in(widened({point, point}, sites_.all[index].reach),
                     [&](std::size_t row) { rows.push_back(row); });
    if (rows.empty()) return rows;
    std::sort(rows.begin(), rows.end());
    const Point nearest = rows_[*std::min_element(rows.begin(), rows.end(), [&](auto a, auto b) {
      return distance(index, a) < distance(index, b);
    })];
    const auto is_elsewhere = [&](std::size_t row) {
      return norm(rows_[row] - nearest) > tolerance(index);
    };
    rows.erase(std::remove_if(rows.begin(), rows.end(), is_elsewhere), rows.end());
    return rows;
  }

  const MeshSites& sites_;
  std::vector<Point> rows_;
  Point has_axis_{};
  bool are_in_degrees_ = false;
};

}  // namespace

const Table::Column* place_column(const Table& table, int axis) {
  if (const Table::Column* column = table.find(std::string(1, "xyz"[axis]))) return column;
  const bool has_both =
      column_of_degrees(table, 0) != nullptr && column_of_degrees(table, 1) != nullptr;
  return has_both ? column_of_degrees(table, axis) : nullptr;
}

RowMatch match_rows(const Table& table, const std::vector<double>& values,
                    const Table::Column* keys, const MeshSites& sites) {
  using Evidence = RowMatch::Evidence;
  std::string objection;
  const std::optional<Rows> rows = listed_rows(table, values.size(), keys, sites.all, objection);
  const auto as_listed = [&](Evidence evidence) {
    RowMatch match{evidence, {}, objection};
    for (const std::size_t row : *rows) match.values.push_back(values[row]);
    return match;
  };
  const bool count_fits =
      values.size() == sites.all.size() || values.size() == static_cast<std::size_t>(sites.listed);
  const Places places(table, sites);
  if (places.are_given()) {
    if (rows && places.confirm(*rows, same_place)) return as_listed(Evidence::located);
    Places::Search found = places.search(values);
    if (!found.without_row && !found.on_crack)
      return {Evidence::located, std::move(found.values), {}};
    if (rows && places.confirm(*rows, 1)) return as_listed(Evidence::located);
    if (!found.without_row) {
      throw InputError(quote_path(table.path) + " has different values for the two sides of the " +
                       "crack at " + places.describe(*found.on_crack) +
                       "; put its rows in the mesh's order, or give it a column of nodes");
    }
    objection = "no row at " + places.describe(*found.without_row);
  }
  if (!rows || !count_fits) return {Evidence::none, {}, objection};
  return as_listed(places.are_given() ? Evidence::contradicted : Evidence::counted);
}

}  // namespace whittle
