// An outline as a table of corners, and the ways in which people tell its rings apart.
#include <map>
#include <set>

#include "io/csv/csv.hpp"
#include "io/data_file.hpp"
#include "io/files.hpp"
#include "io/markers.hpp"
#include "io/outline/readers.hpp"
#include "petsc/error.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

using Rows = std::vector<std::size_t>;
using Columns = std::vector<const Table::Column*>;

constexpr std::size_t least_corners = 3;

/// Such as "ring", "ring_id" or "vertex_part_ring", but not "boring".
bool names_rings(const std::string& name) {
  const std::size_t at = name.find("ring");
  return at != std::string::npos && (at == 0 || name[at - 1] < 'a' || name[at - 1] > 'z');
}

/// As R's sf and ggplot2, QGIS and ArcGIS name them. Some may instead number the corners.
bool may_name_rings(const std::string& name) {
  static const std::set<std::string> stems{"",        "f",          "l",       "polygon", "poly",
                                           "part",    "vertexpart", "piece",   "group",   "hole",
                                           "loop",    "path",       "shape",   "object",  "origf",
                                           "feature", "island",     "contour", "subgroup"};
  std::string stem;
  std::copy_if(name.begin(), name.end(), std::back_inserter(stem),
               [](char letter) { return letter >= 'a' && letter <= 'z'; });
  if (stem.empty()) return false;
  if (stem.size() >= 2 && stem.substr(stem.size() - 2) == "id") stem.resize(stem.size() - 2);
  return stems.count(stem) > 0;
}

Columns axes_of(const OutlineRequest& outline, const Table& table) {
  DataRequest request{outline.path, 2, outline.coordinates};
  request.geographic = outline.geographic;
  return coordinate_columns(table, request);
}

class RingFinder {
 public:
  RingFinder(const OutlineRequest& request, const Table& table)
      : request_(request), table_(table), axes_(axes_of(request, table)) {
    read_corners();
  }

  Polygon rings() const {
    const Columns sure = ring_columns(true);
    const Columns keys = ring_columns(false);
    std::vector<Rows> blocks = runs_of(rows_, keys);
    if (runs_of(rows_, sure).size() > 1)
      return rings_of(are_long(blocks) ? blocks : groups_by(keys));

    blocks = parted_at_breaks(blocks);
    // A blank line within a ring that later closes, or one that leaves no two rings, is a stray.
    const auto long_blocks = std::count_if(blocks.begin(), blocks.end(), &is_long);
    if (all_close()) return rings_of({rows_});
    if (long_blocks > 1) return rings_of(blocks);
    if (long_blocks == 1 && blocks.size() > 1) {
      warn(PETSC_COMM_SELF, "the break above line " + std::to_string(table_.lines[blocks[1][0]]) +
                                " of " + quote_path(table_.path) +
                                " does not part two rings, and is passed over");
    }
    warn_of_other_breaks();
    return rings_of({rows_});
  }

 private:
  static bool is_long(const Rows& rows) { return rows.size() >= least_corners; }
  static bool are_long(const std::vector<Rows>& blocks) {
    return std::all_of(blocks.begin(), blocks.end(), &is_long);
  }

  Point point_at(std::size_t row) const {
    return {axes_[0]->values[row], axes_[1]->values[row], 0};
  }

  /// A row without either coordinate parts two rings, as in MATLAB and R.
  void read_corners() {
    breaks_.insert(table_.after_blanks.begin(), table_.after_blanks.end());
    for (const Table::Column* axis : axes_) {
      table_.numbers(*axis, true);
      warn_of_doubts(table_, *axis, true);
    }
    std::vector<std::size_t> skipped;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      const Point point = point_at(row);
      if (!std::isnan(point[0]) && !std::isnan(point[1])) {
        rows_.push_back(row);
      } else if (std::isnan(point[0]) && std::isnan(point[1])) {
        breaks_.insert(row);
      } else {
        skipped.push_back(table_.lines[row]);
      }
    }
    if (rows_.empty()) throw InputError(quote_path(table_.path) + " has no complete row");
    warn_of_skipped(table_.path, skipped);
  }

  Columns other_columns() const {
    Columns others;
    for (const Table::Column& column : table_.columns) {
      if (std::count(axes_.begin(), axes_.end(), &column) == 0) others.push_back(&column);
    }
    return others;
  }

  Columns ring_columns(bool only_sure) const {
    if (request_.ring) return {&table_.column(*request_.ring)};
    Columns found;
    for (const Table::Column* column : other_columns()) {
      const bool is_likely =
          !only_sure && may_name_rings(column->name) && are_long(runs_of(rows_, {column}));
      if (names_rings(column->name) || is_likely) found.push_back(column);
    }
    return found;
  }

  /// A key that is left empty continues the one above it.
  static std::vector<std::string> key_of(std::size_t row, const Columns& columns,
                                         std::vector<std::string> key) {
    key.resize(columns.size());
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const Table::Column& column = *columns[i];
      const double number = column.values[row];
      if (!std::isnan(number)) {
        key[i] = column.texts.empty() ? to_text(number, 17) : column.texts[row];
      } else if (!column.texts.empty() && !column.texts[row].empty()) {
        key[i] = column.texts[row];
      }
    }
    return key;
  }

  static std::vector<Rows> runs_of(const Rows& rows, const Columns& columns) {
    std::vector<Rows> runs;
    std::vector<std::string> above;
    for (const std::size_t row : rows) {
      std::vector<std::string> key = key_of(row, columns, above);
      if (runs.empty() || key != above) runs.emplace_back();
      runs.back().push_back(row);
      above = std::move(key);
    }
    return runs;
  }

  /// For a table whose rings are interleaved.
  std::vector<Rows> groups_by(const Columns& columns) const {
    std::vector<Rows> groups;
    std::map<std::vector<std::string>, std::size_t> group_of;
    std::vector<std::string> key;
    for (const std::size_t row : rows_) {
      key = key_of(row, columns, std::move(key));
      const auto [entry, is_new] = group_of.emplace(key, groups.size());
      if (is_new) groups.emplace_back();
      groups[entry->second].push_back(row);
    }
    return groups;
  }

  std::vector<Rows> parted_at_breaks(const std::vector<Rows>& runs) const {
    std::vector<Rows> blocks;
    for (const Rows& run : runs) {
      for (std::size_t i = 0; i < run.size(); ++i) {
        if (i == 0 || breaks_.upper_bound(run[i - 1]) != breaks_.upper_bound(run[i]))
          blocks.emplace_back();
        blocks.back().push_back(run[i]);
      }
    }
    return blocks;
  }

  /// Within a block, a ring ends where it returns to its first corner.
  Polygon rings_of(const std::vector<Rows>& blocks) const {
    Polygon rings;
    for (const Rows& block : blocks) {
      bool is_open = false;
      for (const std::size_t row : block) {
        const Corner corner{point_at(row), table_.lines[row]};
        if (row != block.front() && corner.point == rings.back().back().point && is_open) continue;
        if (!is_open) rings.emplace_back();
        is_open = rings.back().empty() || corner.point != rings.back().front().point;
        rings.back().push_back(corner);
      }
      // A closing corner may be there twice.
      if (rings.size() > 1 && rings.back().size() == 1 &&
          rings.back()[0].point == rings[rings.size() - 2].back().point)
        rings.pop_back();
    }
    return rings;
  }

  static bool is_closed(const Ring& ring) {
    return ring.size() > least_corners && ring.front().point == ring.back().point;
  }

  bool all_close() const {
    const Polygon rings = rings_of({rows_});
    return std::all_of(rings.begin(), rings.end(), &is_closed);
  }

  /// A comment or a column of another name may part rings too, but may as well name stretches.
  void warn_of_other_breaks() const {
    for (const Table::Column* column : other_columns()) {
      const std::vector<Rows> runs = runs_of(rows_, {column});
      if (runs.size() == 1 || !are_long(runs)) continue;
      const std::string name =
          column->name.empty() ? std::to_string(column - table_.columns.data() + 1) : column->name;
      return warn(PETSC_COMM_SELF,
                  quote_path(table_.path) + " is read as one ring, but its column " + quote(name) +
                      " changes on line " + std::to_string(table_.lines[runs[1][0]]) +
                      "; if that starts another, add -ring " + name);
    }
    for (std::size_t i = least_corners; i + least_corners <= rows_.size(); ++i) {
      const std::size_t line = table_.lines[rows_[i]];
      if (rows_[i] != rows_[i - 1] + 1 || line == table_.lines[rows_[i - 1]] + 1 ||
          breaks_.count(rows_[i]) > 0)
        continue;
      return warn(PETSC_COMM_SELF, quote_path(table_.path) +
                                       " is read as one ring; if another starts on line " +
                                       std::to_string(line) + ", put a blank line above it");
    }
  }

  const OutlineRequest& request_;
  const Table& table_;
  Columns axes_;
  Rows rows_;  ///< Those with both coordinates.
  std::set<std::size_t> breaks_;
};

/// GMT starts each ring with a line of ">", and ArcInfo ends each with "END".
std::string with_blank_breaks(std::string_view original) {
  std::string text(original);
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find_first_of("\r\n", start), text.size());
    const std::string_view line = trim(original.substr(start, end - start));
    if (starts_with(line, ">") || line == "END") text.replace(start, end - start, end - start, ' ');
  }
  return text;
}

TableRequest table_request(const OutlineRequest& request) {
  return {2, request.missing, true};
}

}  // namespace

Polygon parse_ring_table(const OutlineRequest& request, std::string_view text) {
  Table table = parse_csv(request.path, with_blank_breaks(text), table_request(request));
  mark_missing(table, request.missing);
  return RingFinder(request, table).rings();
}

Polygon read_ring_table(const OutlineRequest& request) {
  const Table table = read_table(request.path, table_request(request));
  return RingFinder(request, table).rings();
}

}  // namespace whittle
