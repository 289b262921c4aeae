#pragma once

#include <functional>
#include <optional>
#include <string>

#include "cli/auto_mesh.hpp"
#include "petsc/options.hpp"

namespace whittle {

/// Makes the mesh that the options ask for: from a file, by a name, around some points, or by
/// PETSc's own options; in space or on the globe.
class MeshSource {
 public:
  /// Reads the options, and does nothing else.
  explicit MeshSource(Options& options);

  const std::optional<std::string>& name() const { return name_; }
  int refinements() const { return refinements_; }
  bool merges_vertices() const { return merge_vertices_; }
  bool is_around_points() const { return name_ && names_auto_mesh(*name_); }

  /// Whether the user's coordinates are in degrees, and the mesh lies on the globe. It is empty if
  /// the options do not say.
  std::optional<bool>& geographic() { return geographic_; }
  bool is_on_globe() const { return geographic_.value_or(false); }

  /// The file that the mesh is read from, or a name that may be one.
  std::optional<std::string> path() const;

  /// Collective.
  Handle<DM> load(bool with_labels);

  struct Surveyed {
    Handle<DM> dm;
    std::string inner;  ///< The label of the domain, if the mesh has an exterior.
    double cell_size;
  };

  /// Collective. The mesh around some points. `survey` runs on the first rank.
  Surveyed mesh_around(const std::function<Survey()>& survey, const PriorParameters& parameters);

  /// On the globe, the whole mesh, on the rank that calls this.
  GeographicMesh whole_on_globe(bool with_labels) const;

  /// How a mesh on the globe is shown in degrees, once it is made.
  const std::optional<Chart>& chart() const { return chart_; }

 private:
  /// From the first rank's mesh, and its chart if that is on the globe.
  Handle<DM> distributed(const MeshData& whole, Chart chart);

  MPI_Comm comm_ = PETSC_COMM_WORLD;
  std::optional<std::string> name_;
  int refinements_;
  bool merge_vertices_;
  std::optional<bool> geographic_;
  std::optional<Chart> chart_;
};

}  // namespace whittle
