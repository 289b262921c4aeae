#include "cli/mesh_source.hpp"

#include "mesh/build_plex.hpp"
#include "mesh/labels.hpp"
#include "mesh/partition.hpp"
#include "mesh/periodic.hpp"
#include "mesh/petsc_mesh.hpp"
#include "petsc/objects.hpp"
#include "whittle/mesh.hpp"

namespace whittle {

MeshSource::MeshSource(Options& options)
    : name_(options.text("mesh", "MESH",
                         "a .msh, .xdmf, .vtu, .xml or .exo file, interval:N, square:N, "
                         "parallelogram:N, cube:N, globe:N, or auto[:SIZE] around the points")),
      refinements_(static_cast<int>(
          options.integer("dm_refine", 0, 30, "split every cell this many times").value_or(0))),
      merge_vertices_(
          options.flag("merge_vertices", "join the mesh's vertices that lie at one place (false)")
              .value_or(false)),
      geographic_(options.flag(
          "geographic",
          "coordinates are longitude and latitude in degrees, and lengths are in km (false)")) {}

std::optional<std::string> MeshSource::path() const {
  return name_ ? name_ : Options(comm_, "dm_plex_", "").text("filename", "FILE", "");
}

Handle<DM> MeshSource::load(bool with_labels) {
  if (is_around_points()) {
    throw InputError(
        "-mesh auto is made around points, so it is for fit, condition, and sample with -predict");
  }
  if (!name_ && !has_option_starting("dm_plex_")) {
    throw InputError(
        "no mesh is given; add -mesh FILE.msh, or try -mesh square:64, or -mesh auto for data");
  }
  if (is_on_globe()) {
    GeographicMesh mesh;
    on_first_rank(comm_, [&] { mesh = whole_on_globe(with_labels); });
    return distributed(mesh.whole, mesh.chart);
  }
  if (!name_) return mesh_from_petsc_options(comm_);
  if (names_globe(*name_)) throw InputError("the mesh " + quote(*name_) + " needs -geographic");
  return load_mesh(comm_, *name_, {refinements_, with_labels, merge_vertices_});
}

MeshSource::Surveyed MeshSource::mesh_around(const std::function<Survey()>& survey,
                                             const PriorParameters& parameters) {
  AutoMesh mesh;
  on_first_rank(comm_, [&] {
    mesh = make_auto_mesh(*name_, survey(), parameters, is_on_globe(), refinements_);
  });
  const bool has_exterior = any_rank(comm_, !mesh.made.whole.groups.empty());
  broadcast(comm_, mesh.made.cell_size);
  return {distributed(mesh.made.whole, mesh.chart), has_exterior ? MeshAround::domain : "",
          mesh.made.cell_size};
}

GeographicMesh MeshSource::whole_on_globe(bool with_labels) const {
  if (name_) return geographic_mesh_named(*name_, {refinements_, with_labels, merge_vertices_});
  const Handle<DM> dm = mesh_from_petsc_options(PETSC_COMM_SELF);
  if (is_periodic(Mesh(dm))) {
    throw InputError(
        "-geographic joins the sides of a box that goes round the globe; leave out "
        "-dm_plex_box_bd");
  }
  return put_on_globe(whole_mesh_of(dm, with_labels ? groups_of(dm) : std::vector<Group>()), 0,
                      "the mesh of the -dm_plex options");
}

Handle<DM> MeshSource::distributed(const MeshData& whole, Chart chart) {
  if (is_on_globe()) {
    broadcast(comm_, chart);
    chart_ = chart;
  }
  // Labels of cells need no faces, which are slow to make.
  const auto is_on_facets = [&](const Group& group) { return group.dimension < whole.dimension; };
  const bool needs_faces =
      any_rank(comm_, std::any_of(whole.groups.begin(), whole.groups.end(), is_on_facets));
  return build_plex(comm_, partition_mesh(comm_, whole), {0, needs_faces});
}

}  // namespace whittle
