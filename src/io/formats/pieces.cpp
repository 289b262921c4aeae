#include "io/formats/pieces.hpp"

#include <climits>
#include <map>
#include <numeric>
#include <set>

#include "io/files.hpp"
#include "io/formats/arrays.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

void require_corners_present(const std::string& path, const Piece& piece) {
  for (const std::int64_t corner : piece.corners) {
    if (static_cast<std::size_t>(corner) >= piece.points.size())
      refuse_file(path, "a cell uses point " + std::to_string(corner) + ", which is not there");
  }
}

/// Tags count the points from 0. Those that repeat an earlier piece's come last, so that the tags
/// of the joined mesh have no gaps.
class NodeTags {
 public:
  explicit NodeTags(const std::vector<Piece>& pieces) : is_needed_(pieces.size() > 1) {
    for (const Piece& piece : pieces)
      next_repeat_ += static_cast<std::int64_t>(piece.points.size());
  }

  std::vector<std::int64_t> of(const std::vector<Point>& points) {
    const auto is_comparable = [&](const Point& point) {
      return is_needed_ && std::isfinite(norm(point));
    };
    std::vector<std::int64_t> tags;
    tags.reserve(points.size());
    for (const Point& point : points)
      tags.push_back(is_comparable(point) && earlier_.count(point) > 0 ? next_repeat_++ : next_++);
    std::copy_if(points.begin(), points.end(), std::inserter(earlier_, earlier_.end()),
                 is_comparable);
    return tags;
  }

 private:
  bool is_needed_;
  std::set<Point> earlier_;
  std::int64_t next_ = 0;
  std::int64_t next_repeat_ = 0;
};

/// The rows of a piece's arrays that go into a table, and where they lie.
struct Sites {
  std::size_t array_length = 0;
  std::vector<std::size_t> rows;
  std::vector<Point> places;
};

Table table_of(const std::string& path, const std::vector<Piece>& pieces,
               const std::vector<Sites>& sites) {
  Table table{path, {}, {}};
  for (const Sites& own : sites) table.lines.resize(table.rows() + own.rows.size());
  std::iota(table.lines.begin(), table.lines.end(), 1);

  // A name may recur within a piece, once for each step in time.
  std::map<std::pair<std::string, int>, std::size_t> column_of;
  std::size_t first = 0;
  for (std::size_t i = 0; i < pieces.size(); first += sites[i++].rows.size()) {
    std::map<std::string, int> seen;
    for (const Piece::Array& array : pieces[i].arrays) {
      if (sites[i].rows.empty() || array.values.size() != sites[i].array_length) continue;
      const std::string name = lower_case(array.name);
      const auto [entry, is_new] =
          column_of.emplace(std::pair(name, seen[name]++), column_of.size());
      if (is_new) table.columns.push_back({name, std::vector<double>(table.rows(), NAN), {}, {}});
      double* value = &table.columns[entry->second].values[first];
      for (const std::size_t row : sites[i].rows) *value++ = array.values[row];
    }
  }
  for (Table::Column& column : table.columns) column.note_gaps();

  for (int axis = 0; axis < 3 && !column_of.empty(); ++axis) {
    const std::string name(1, "xyz"[axis]);
    if (column_of.count({name, 0}) > 0) continue;
    Table::Column& column = table.columns.emplace_back(Table::Column{name, {}, {}, {}});
    for (const Sites& own : sites) {
      for (const Point& place : own.places) column.values.push_back(place[axis]);
    }
    column.note_gaps();
  }
  return table;
}

}  // namespace

void Piece::add_cell(const ElementType& type, const double* nodes, std::optional<double> label) {
  const std::int64_t number = label ? as_index(*label) : -1;
  cells.push_back({type, number <= INT_MAX ? static_cast<int>(number) : -1, cell_rows});
  std::transform(nodes, nodes + type.corners, std::back_inserter(corners), &as_index);
}

void Piece::add_strip(int corner_count, const double* nodes, std::size_t node_count,
                      std::optional<double> label) {
  for (std::size_t first = 0; first + corner_count <= node_count; ++first) {
    // A strip turns a corner by repeating a node.
    const double* own = nodes + first;
    if (std::adjacent_find(own, own + corner_count) == own + corner_count &&
        own[0] != own[corner_count - 1])
      add_cell({corner_count - 1, corner_count, corner_count}, own, label);
  }
}

std::vector<Point> points_from(const std::string& path, const std::vector<double>& coordinates,
                               std::size_t per_point) {
  if (per_point < 1 || per_point > 3 || coordinates.size() % per_point != 0)
    refuse_file(path, "the points do not have 1, 2 or 3 coordinates each");
  std::vector<Point> points(coordinates.size() / per_point);
  for (std::size_t i = 0; i < points.size(); ++i)
    std::copy_n(&coordinates[i * per_point], per_point, points[i].begin());
  return points;
}

MeshData joined_mesh(const std::string& path, std::vector<Piece> pieces) {
  MeshBuilder builder(quote_path(path));
  if (pieces.size() > 1) builder.mark_as_pieces();
  NodeTags node_tags(pieces);
  std::vector<int> groups;
  for (Piece& piece : pieces) {
    require_corners_present(path, piece);
    const std::vector<std::int64_t> tags = node_tags.of(piece.points);
    for (std::size_t i = 0; i < tags.size(); ++i) builder.add_node(tags[i], piece.points[i]);
    for (std::int64_t& corner : piece.corners) corner = tags[corner];
    const std::int64_t* corners = piece.corners.data();
    for (const Piece::Cell& cell : piece.cells) {
      groups.assign(cell.label >= 0 ? 1 : 0, cell.label);
      builder.add_element(cell.type, corners, groups);
      corners += cell.type.corners;
    }
    piece = {};
  }
  return std::move(builder).build();
}

Table point_table(const std::string& path, const std::vector<Piece>& pieces) {
  std::vector<Sites> sites;
  for (const Piece& piece : pieces) {
    Sites& own = sites.emplace_back(
        Sites{piece.points.size(), std::vector<std::size_t>(piece.points.size()), piece.points});
    std::iota(own.rows.begin(), own.rows.end(), 0);
  }
  return table_of(path, pieces, sites);
}

Table cell_table(const std::string& path, const std::vector<Piece>& pieces) {
  int dimension = 0;
  for (const Piece& piece : pieces) {
    require_corners_present(path, piece);
    for (const Piece::Cell& cell : piece.cells)
      dimension = std::max(dimension, cell.type.dimension);
  }
  std::vector<Sites> sites;
  for (const Piece& piece : pieces) {
    Sites& own = sites.emplace_back(Sites{piece.cell_rows, {}, {}});
    auto corner = piece.corners.begin();
    for (const Piece::Cell& cell : piece.cells) {
      Point sum{};
      for (int i = 0; i < cell.type.corners; ++i) sum = sum + piece.points[*corner++];
      if (cell.type.dimension != dimension) continue;
      own.rows.push_back(cell.row);
      own.places.push_back((1.0 / cell.type.corners) * sum);
    }
  }
  return table_of(path, pieces, sites);
}

}  // namespace whittle
