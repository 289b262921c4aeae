// What VTK and XDMF files both hold: a mesh in one or more pieces, with arrays of values.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/formats/mesh_builder.hpp"
#include "io/table.hpp"

namespace whittle {

/// Which part of a file to read. The points come with each, and the cells with all but
/// `point_arrays`.
enum class Contents { mesh, point_arrays, cell_arrays };

struct Piece {
  struct Cell {
    ElementType type;
    int label;        ///< Negative if it has none.
    std::size_t row;  ///< In the cell arrays. The segments of a polyline share one.
  };

  struct Array {
    std::string name;
    std::vector<double> values;
  };

  std::vector<Point> points;
  std::vector<Cell> cells;
  std::vector<std::int64_t> corners;  ///< Of each cell in turn, as indices into `points`.
  std::size_t cell_rows = 0;          ///< The length of a cell array.
  std::vector<Array> arrays;

  /// Adds a cell in the current row, with the nodes that start at `nodes`.
  void add_cell(const ElementType& type, const double* nodes, std::optional<double> label);

  /// Adds a cell for each run of `corner_count` successive nodes: the segments of a polyline, or
  /// the triangles of a strip.
  void add_strip(int corner_count, const double* nodes, std::size_t node_count,
                 std::optional<double> label);
};

/// From the coordinates of one point after another.
std::vector<Point> points_from(const std::string& path, const std::vector<double>& coordinates,
                               std::size_t per_point);

MeshData joined_mesh(const std::string& path, std::vector<Piece> pieces);

/// A row for each point of each piece. After the arrays come its coordinates x, y and z.
Table point_table(const std::string& path, const std::vector<Piece>& pieces);

/// A row for each cell of the highest dimension. After the arrays come x, y and z, the mean of its
/// corners.
Table cell_table(const std::string& path, const std::vector<Piece>& pieces);

}  // namespace whittle
