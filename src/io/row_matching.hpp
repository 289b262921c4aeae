// Which row of a table belongs to which vertex or cell of a mesh. This runs on one rank.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/table.hpp"
#include "mesh/geometry.hpp"

namespace whittle {

/// A vertex or a cell.
struct MeshSite {
  std::int64_t order = 0;
  std::int64_t key = 0;  ///< What a `node` or `cell` column calls it.
  Point point{};
  double reach = 0;  ///< A row further from the point than this is not its own.
};

struct MeshSites {
  std::vector<MeshSite> all;
  std::int64_t listed =
      0;  ///< The rows in the mesh's own file, with periodic images or flat cells.
  int space_dimension = 0;
  bool on_globe = false;  ///< If so, the table's places may be in degrees.
};

struct RowMatch {
  /// From worst to best.
  enum class Evidence {
    none,
    contradicted,  ///< The keys or the number of the rows fit, but their coordinates do not.
    counted,       ///< They fit, and there are no coordinates.
    located
  };

  Evidence evidence = Evidence::none;
  std::vector<double> values;  ///< For each site.
  std::string objection;       ///< Why the evidence is no better, if there is more to say.
};

/// The column x, y or z; or for want of it, the longitude or the latitude. It may be null.
const Table::Column* place_column(const Table& table, int axis);

/// Rows go by the table's places if every site has one there. Several rows at one place are
/// averaged. Otherwise they go by `keys`, or if that is null, by their order.
RowMatch match_rows(const Table& table, const std::vector<double>& values,
                    const Table::Column* keys, const MeshSites& sites);

}  // namespace whittle
