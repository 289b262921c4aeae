#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "cli/mesh_source.hpp"
#include "cli/report.hpp"
#include "io/data_file.hpp"
#include "io/output/field_output.hpp"
#include "petsc/options.hpp"
#include "whittle/prior.hpp"

namespace whittle {

/// What the commands share: a mesh, a prior, an output and a report. All is collective.
class Run {
 public:
  /// Reads the options that every command has, and does nothing else.
  Run(std::string command, Options& general);

  /// Reads the prior's options.
  void read_parameters();

  /// Checks what can be checked before any work.
  void start();

  /// Refuses to go on if an output would overwrite this input.
  void protect(const std::string& path) const;

  /// These may change the parameters until the space is first asked for, and all but
  /// their labels until the prior is.
  PriorParameters& parameters() { return parameters_; }
  std::optional<Element>& element() { return element_; }
  void expect_samples(std::int64_t count);

  /// Whether the mesh is to be made around points, and has not been.
  bool needs_survey() const;

  /// Makes that mesh, for the parameters as they are now. `survey` runs on the first rank.
  void mesh_around(const std::function<Survey()>& survey);

  /// Each is made when it is first asked for.
  DM dm();
  const Space& space();
  const Prior& prior();

  /// What the field lives on: the space, or its inner region.
  const Space& domain();

  MPI_Comm comm() const { return comm_; }
  std::optional<bool> progress_wanted() const { return progress_; }
  const std::optional<std::string>& output_path() const { return output_path_; }

  MeshSource& mesh_source() { return mesh_source_; }
  bool geographic() const { return mesh_source_.is_on_globe(); }

  /// How many coordinates the user's points have.
  int coordinate_count();

  /// A point of the mesh in the user's coordinates. Longitudes do not jump within a region.
  Point coordinates_of(const Point& point) const;

  void begin_fields(const FieldNames& names);
  void begin_vertex_fields(const Mesh& mesh, const FieldNames& names);
  void begin_facet_fields(const MeshData& facets, const FieldNames& names);
  void begin_point_fields(const std::vector<Measurement>& points, PetscInt own_count,
                          const FieldNames& names);
  void add_fields(ConstColumns fields);

  /// For an output that is not fields. `make` runs on the first rank.
  void write_text(const std::string& extension, const std::function<std::string()>& make);

  /// It takes the place of what the prior says under the same name.
  void report(const std::string& name, Fact::Value value);

  void finish_files();
  void print_summary() const;

 private:
  std::vector<std::string> output_paths() const;
  std::optional<double> raster_cell_size() const;
  void make_mesh(const std::function<Handle<DM>()>& make);
  void read_output_mesh();

  MPI_Comm comm_ = PETSC_COMM_WORLD;
  std::string command_;
  MeshSource mesh_source_;
  std::optional<Element> element_;
  std::optional<std::string> output_path_;
  std::optional<std::string> cell_size_;
  std::optional<std::string> report_path_;
  std::optional<bool> progress_;
  PriorParameters parameters_;
  bool work_is_given_ = false;

  std::optional<FieldOutput> output_;
  std::optional<OutputFile> report_file_;
  Handle<DM> dm_;
  std::optional<Space> space_;
  std::optional<Space> domain_;
  std::optional<Mesh> output_mesh_;  ///< Its vertices or its cells are the domain's entries.
  std::optional<Prior> prior_;
  std::vector<Fact> results_;
  FieldNames names_;
  Report report_;
  std::pair<double, double> value_range_{Box::far, -Box::far};
};

}  // namespace whittle
