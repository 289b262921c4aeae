#pragma once

#include <cstdint>
#include <optional>

#include "io/geographic_mesh.hpp"
#include "io/output/flattening.hpp"
#include "io/output/sink.hpp"
#include "petsc/columns.hpp"

namespace whittle {

/// Puts distributed fields in the mesh file's order, one at a time, and writes them. All is
/// collective.
class FieldOutput {
 public:
  /// Checks that the file can be written. A raster's cell size is in the file's coordinates.
  FieldOutput(MPI_Comm comm, const std::string& path, std::optional<double> cell_size)
      : comm_(comm),
        sink_(make_sink(comm, path, cell_size)),
        is_raster_(is_raster(path)),
        cell_size_(cell_size) {}

  /// Meshes then lie on the globe, and are written in degrees. Points are given in degrees.
  void use_chart(const Chart& chart) { chart_ = chart; }

  /// Refuses, before the work, a raster that could not be made of this mesh.
  void require_suitable(const Mesh& mesh) const;

  /// For fields with a value at each owned vertex. The mesh must live until the last add().
  void begin_at_vertices(const Mesh& mesh, const FieldNames& names);

  /// For fields with a value on each of this rank's given cells.
  void begin_on_cells(const Mesh& mesh, const FieldNames& names);

  /// For fields with a value on each of some facets, which are given as the cells of a mesh.
  void begin_on_facets(const MeshData& facets, const FieldNames& names);

  /// For fields at points that every rank is given, with this many consecutive values on this rank.
  void begin_at_points(const Sites& points, PetscInt own_count, const FieldNames& names);

  void add(ConstColumns fields);
  void finish() { sink_->finish(); }
  void commit() { sink_->commit(); }

 private:
  /// How this rank's values reach their places in the writers' runs.
  struct Route {
    std::vector<PetscInt> sources;
    AllToAll exchange;
    std::vector<PetscInt> slots;
  };

  /// Starts the sites. On the globe, gives the mesh that stands for this one in the file.
  std::optional<FlatMesh> start_sites(const MeshData& mesh, bool on_cells, bool keeps_seam = true);

  int writer_of(std::int64_t order) const;
  std::vector<PetscInt> place_vertices(const MeshData& mesh);
  void place_cells(std::vector<Polytope> cells, const std::vector<PetscInt>& places,
                   const std::optional<std::vector<std::int64_t>>& orders = std::nullopt);

  MPI_Comm comm_;
  std::optional<Chart> chart_;
  Sites sites_;
  std::unique_ptr<Sink> sink_;
  bool is_raster_;
  std::optional<double> cell_size_;
  const Mesh* mesh_ = nullptr;  ///< If the values are at its vertices.
  std::int64_t orders_ = 0;
  std::optional<Route> route_;
};

}  // namespace whittle
