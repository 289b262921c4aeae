#include "io/formats/xdmf_share.hpp"

#include <filesystem>

#include "io/files.hpp"
#include "io/formats/arrays.hpp"
#include "io/formats/pieces.hpp"
#include "io/formats/xdmf_arrays.hpp"
#include "io/formats/xdmf_cells.hpp"
#include "io/formats/xdmf_file.hpp"
#include "io/markers.hpp"
#include "mesh/partition.hpp"
#include "petsc/communication.hpp"
#include "petsc/objects.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

bool has_one_set_of_points(const XdmfFile& file) {
  return file.mesh.size() == 1 &&
         std::all_of(file.further.begin(), file.further.end(), [&](const XdmfGrid& grid) {
           return file.is_same(grid.geometry, file.mesh.front().geometry);
         });
}

bool may_have_labels(const XdmfFile& file) {
  return file.mesh.front().label_array() ||
         std::any_of(file.further.begin(), file.further.end(), [](const XdmfGrid& grid) {
           return !grid.is_time_step && !grid.scalars("cell").empty();
         });
}

/// This rank's rows of an element's array.
std::optional<std::vector<double>> own_rows(MPI_Comm comm, const XdmfFile& file,
                                            pugi::xml_node element, int width) {
  return xdmf_share_of(file.document, file.document.child(element, "DataItem"), width,
                       rank_of(comm), size_of(comm));
}

/// Collective. What `read` gives, if it gives something on every rank.
template <class Read>
auto on_all_ranks(MPI_Comm comm, const std::string& path, XdmfFile::Steps steps, const Read& read) {
  constexpr std::uintmax_t too_long_for_all_to_parse = 16 << 20;
  decltype(read(std::declval<XdmfFile>())) result;
  collectively(comm, [&] {
    std::error_code unreadable;
    if (!is_xdmf(path) || std::filesystem::file_size(path, unreadable) > too_long_for_all_to_parse)
      return;
    try {
      const XdmfFile file(path, steps);
      if (has_one_set_of_points(file)) result = read(file);
    } catch (const InputError&) {
      result.reset();
    }
  });
  if (any_rank(comm, !result)) result.reset();
  return result;
}

bool all_plain(const std::vector<double>& numbers) {
  return std::all_of(numbers.begin(), numbers.end(),
                     [](double x) { return std::isfinite(x) && !is_usual_marker(x); });
}

struct Rows {
  std::vector<double> coordinates;
  int axes;
  std::vector<double> corners;
  ElementType type;
  std::int64_t declared_cells;  ///< On all ranks; -1 if the file does not say.
};

std::optional<Rows> read_rows(MPI_Comm comm, const XdmfFile& file) {
  const pugi::xml_node topology = file.mesh.front().topology;
  const pugi::xml_node geometry = file.mesh.front().geometry;
  const std::string axes = xdmf_type_of(geometry, "xyz");
  const std::optional<ElementType> type = xdmf_uniform_type(topology);
  if (!type || type->dimension == 0 || type->nodes != type->corners ||
      (axes != "xy" && axes != "xyz") || topology.attribute("BaseOffset").as_double() != 0 ||
      topology.attribute("Order"))
    return std::nullopt;
  const auto width = static_cast<int>(axes.size());
  auto coordinates = own_rows(comm, file, geometry, width);
  auto corners = own_rows(comm, file, topology, type->corners);
  if (!coordinates || !corners) return std::nullopt;
  return Rows{std::move(*coordinates), width, std::move(*corners), *type,
              topology.attribute("NumberOfElements").as_llong(-1)};
}

/// Collective.
std::optional<MeshData> share_from(MPI_Comm comm, const Rows& rows) {
  MeshData share;
  share.dimension = rows.type.dimension;
  const auto points = static_cast<std::int64_t>(rows.coordinates.size()) / rows.axes;
  const auto cells = static_cast<std::int64_t>(rows.corners.size()) / rows.type.corners;
  const std::int64_t first = sum_before(comm, points);
  const std::int64_t all_points = reduce(comm, points, MPI_SUM);
  const std::int64_t all_cells = reduce(comm, cells, MPI_SUM);
  bool regular = all_cells > 0 && all_points <= PETSC_MAX_INT &&
                 (rows.declared_cells == -1 || rows.declared_cells == all_cells);
  share.points.resize(points);
  share.names.resize(points);
  for (std::int64_t i = 0; i < points; ++i) {
    std::copy_n(&rows.coordinates[i * rows.axes], rows.axes, share.points[i].begin());
    share.names[i].tag = first + i;
    regular = regular && std::isfinite(norm(share.points[i]));
  }
  std::vector<Polytope> given(cells, as_polytope(no_corners));
  auto number = rows.corners.begin();
  for (Polytope& cell : given) {
    for (int i = 0; i < rows.type.corners; ++i) {
      const std::int64_t node = as_index(*number++);
      regular = regular && node >= 0 && node < all_points &&
                std::count(cell.begin(), cell.begin() + i, node) == 0;
      cell[i] = static_cast<PetscInt>(node);
    }
  }
  if (any_rank(comm, !regular)) return std::nullopt;
  share.set_given(std::move(given));
  return share;
}

}  // namespace

std::optional<MeshData> read_xdmf_piece(MPI_Comm comm, const std::string& path, bool with_labels) {
  std::optional<Rows> rows =
      on_all_ranks(comm, path, XdmfFile::Steps::first, [&](const XdmfFile& file) {
        return with_labels && may_have_labels(file) ? std::nullopt : read_rows(comm, file);
      });
  std::optional<MeshData> mesh = rows ? share_from(comm, *rows) : std::nullopt;
  rows.reset();
  if (!mesh) return mesh;
  mesh = partition_mesh(comm, *mesh);
  drop_flat_axes(*mesh, whole_box(comm, mesh->bounding_box()));
  return mesh;
}

std::optional<XdmfRun> read_xdmf_run(MPI_Comm comm, const std::string& path,
                                     const std::string& name) {
  return on_all_ranks(comm, path, XdmfFile::Steps::all, [&](const XdmfFile& file) {
    std::vector<pugi::xml_node> matches;
    for (const pugi::xml_node attribute : file.all_scalars("node")) {
      const std::string own_name = lower_case(attribute.attribute("Name").value());
      // Such a column gives the rows another order.
      if (own_name == "node") return std::optional<XdmfRun>();
      if (name.empty() || own_name == lower_case(name)) matches.push_back(attribute);
    }
    const pugi::xml_node geometry = file.mesh.front().geometry;
    const std::string axes = xdmf_type_of(geometry, "xyz");
    if (matches.size() != 1 || (axes != "xy" && axes != "xyz")) return std::optional<XdmfRun>();
    auto values = own_rows(comm, file, matches[0], 1);
    const auto coordinates = own_rows(comm, file, geometry, static_cast<int>(axes.size()));
    if (!values || !all_plain(*values) || !coordinates ||
        coordinates->size() != axes.size() * values->size())
      return std::optional<XdmfRun>();
    return std::optional(XdmfRun{points_from(path, *coordinates, axes.size()), std::move(*values)});
  });
}

}  // namespace whittle
