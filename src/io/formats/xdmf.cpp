// A whole XDMF mesh, or all of a file's fields, on one rank.
#include <set>

#include "io/files.hpp"
#include "io/formats/arrays.hpp"
#include "io/formats/formats.hpp"
#include "io/formats/xdmf_arrays.hpp"
#include "io/formats/xdmf_cells.hpp"
#include "io/formats/xdmf_file.hpp"
#include "petsc/error.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

/// The grids on one set of points make a piece.
class XdmfReader {
 public:
  XdmfReader(const std::string& path, Contents contents)
      : file_(path, contents == Contents::mesh ? XdmfFile::Steps::first : XdmfFile::Steps::all),
        contents_(contents) {}

  std::vector<Piece> read() && {
    for (const XdmfGrid& grid : file_.mesh) add_part(grid);
    std::vector<std::string> unused;
    for (const XdmfGrid& grid : file_.further) {
      if (const std::optional<std::size_t> piece = piece_with_points_of(grid)) {
        add_further(grid, *piece);
      } else {
        unused.push_back(quote(grid.name));
      }
    }
    if (contents_ == Contents::mesh && !unused.empty()) {
      warn(PETSC_COMM_SELF,
           quote_path(file_.document.path()) + " has " + std::to_string(unused.size()) +
               " further grid(s), such as " + unused.front() +
               ", which are left out; to join grids, put them in a spatial collection");
    }
    return std::move(pieces_);
  }

 private:
  /// A grid of the mesh, and where its cells are.
  struct Part {
    const XdmfGrid* grid;
    std::size_t piece;
    std::size_t first_row;
    std::size_t rows;
  };

  std::vector<double> values_of(pugi::xml_node attribute) const {
    if (!attribute) return {};
    return xdmf_numbers(file_.document, file_.document.child(attribute, "DataItem"));
  }

  void add_part(const XdmfGrid& grid) {
    const bool shares_points =
        !parts_.empty() && file_.is_same(parts_.back().grid->geometry, grid.geometry);
    if (!shares_points) pieces_.emplace_back().points = xdmf_points(file_.document, grid.geometry);
    Piece& piece = pieces_.back();
    const std::size_t first_row = piece.cell_rows;
    if (contents_ != Contents::point_arrays)
      add_xdmf_cells(file_.document, grid.topology, values_of(grid.label_array()), piece);
    parts_.push_back({&grid, pieces_.size() - 1, first_row, piece.cell_rows - first_row});
    if (contents_ == Contents::point_arrays) add_point_arrays(grid, piece, shares_points);
    if (contents_ == Contents::cell_arrays) add_cell_arrays(grid, parts_.back());
  }

  std::optional<std::size_t> piece_with_points_of(const XdmfGrid& grid) const {
    for (const Part& part : parts_) {
      if (file_.is_same(part.grid->geometry, grid.geometry)) return part.piece;
    }
    std::vector<Point> points;
    try {
      points = xdmf_points(file_.document, grid.geometry);
    } catch (const InputError&) {
      return std::nullopt;  // A structured grid, say, beside the mesh.
    }
    for (std::size_t piece = 0; piece < pieces_.size(); ++piece) {
      if (pieces_[piece].points == points) return piece;
    }
    return std::nullopt;
  }

  void add_further(const XdmfGrid& grid, std::size_t piece) {
    if (contents_ == Contents::mesh) return add_tags(grid, pieces_[piece]);
    if (contents_ == Contents::point_arrays) return add_point_arrays(grid, pieces_[piece], false);
    if (grid.scalars("cell").empty()) return;
    for (const Part& part : parts_) {
      if (part.piece == piece && has_same_cells(*part.grid, grid))
        return add_cell_arrays(grid, part);
    }
  }

  bool has_same_cells(const XdmfGrid& first, const XdmfGrid& second) const {
    const auto nodes_of = [&](const XdmfGrid& grid) {
      return xdmf_numbers(file_.document, file_.document.child(grid.topology, "DataItem"));
    };
    return file_.is_same(first.topology, second.topology) || nodes_of(first) == nodes_of(second);
  }

  /// DOLFINx and DOLFIN write the tags of facets or cells as a further grid with one attribute.
  void add_tags(const XdmfGrid& grid, Piece& piece) {
    const std::vector<pugi::xml_node> attributes = grid.scalars("cell");
    const std::optional<ElementType> type = xdmf_uniform_type(grid.topology);
    if (grid.is_time_step || !type || (attributes.size() != 1 && !grid.label_array())) return;
    const std::vector<double> tags =
        values_of(attributes.size() == 1 ? attributes.front() : grid.label_array());
    if (std::any_of(tags.begin(), tags.end(), [](double tag) { return tag != std::floor(tag); }))
      return;
    const std::set<double> numbers(tags.begin(), tags.end());
    const auto clashes = [&](const Piece::Cell& cell) {
      return cell.type.dimension == type->dimension && cell.label >= 0 &&
             numbers.count(cell.label) > 0;
    };
    if (std::none_of(piece.cells.begin(), piece.cells.end(), clashes))
      return add_xdmf_cells(file_.document, grid.topology, tags, piece);
    warn(PETSC_COMM_SELF, "the tags " + quote(grid.name) + " of " +
                              quote_path(file_.document.path()) +
                              " are left out, because earlier tags use the same numbers");
  }

  /// Grids that share their points tend to repeat the arrays on them.
  void add_point_arrays(const XdmfGrid& grid, Piece& piece, bool may_repeat) const {
    for (const pugi::xml_node attribute : grid.scalars("node")) {
      Piece::Array array{attribute.attribute("Name").value(), values_of(attribute)};
      const auto is_repeated = [&](const Piece::Array& other) {
        return other.name == array.name && other.values == array.values;
      };
      if (!may_repeat || std::none_of(piece.arrays.begin(), piece.arrays.end(), is_repeated))
        piece.arrays.push_back(std::move(array));
    }
  }

  /// Each part of a piece fills its own rows of the array of that name.
  void add_cell_arrays(const XdmfGrid& grid, const Part& part) {
    Piece& piece = pieces_[part.piece];
    for (Piece::Array& array : piece.arrays) array.values.resize(piece.cell_rows, NAN);
    for (const pugi::xml_node attribute : grid.scalars("cell")) {
      const std::string name = attribute.attribute("Name").value();
      const std::vector<double> values = values_of(attribute);
      if (values.empty() || values.size() != part.rows) continue;
      auto array = std::find_if(piece.arrays.begin(), piece.arrays.end(), [&](const auto& other) {
        return other.name == name && std::isnan(other.values[part.first_row]);
      });
      if (array == piece.arrays.end())
        array = piece.arrays.insert(array, {name, std::vector<double>(piece.cell_rows, NAN)});
      std::copy(values.begin(), values.end(), &array->values[part.first_row]);
    }
  }

  XdmfFile file_;
  Contents contents_;
  std::vector<Part> parts_;
  std::vector<Piece> pieces_;
};

}  // namespace

std::vector<Piece> read_xdmf(const std::string& path, Contents contents) {
  return XdmfReader(path, contents).read();
}

std::vector<std::string> files_of_xdmf(const std::string& path) {
  const XdmfFile file(path, XdmfFile::Steps::all);
  const std::vector<std::string> documents = file.document.files();
  std::set<std::string> paths(documents.begin(), documents.end());
  for (const pugi::xml_node item : file.document.data_items()) {
    if (const auto heavy = heavy_file_of(file.document, item)) paths.insert(*heavy);
  }
  return {paths.begin(), paths.end()};
}

}  // namespace whittle
