#pragma once

#include <memory>
#include <optional>

#include "cli/report.hpp"
#include "io/data_file.hpp"
#include "io/output/field_output.hpp"
#include "petsc/options.hpp"
#include "whittle/prior.hpp"

namespace whittle {

/// What the commands share: a mesh, a prior, an output and a report. All is collective.
class Run {
 public:
  /// Reads the options, and does nothing else.
  Run(std::string command, Options& general, Options& prior);

  /// Checks what can be checked before any work.
  void start();

  /// Refuses to go on if an output would overwrite this input.
  void protect(const std::string& path) const;

  /// These may change the parameters until the model is first asked for.
  PriorParameters& parameters() { return parameters_; }
  void expect_samples(std::int64_t count);

  /// Each is made when it is first asked for.
  DM dm();
  int space_dimension();
  PriorModel& model();
  const Mesh& mesh() { return model().mesh(); }
  const Prior& prior();

  Timings& timings() { return *timings_; }
  const std::shared_ptr<Timings>& shared_timings() const { return timings_; }
  MPI_Comm comm() const { return comm_; }
  std::optional<bool> progress_wanted() const { return progress_; }
  const std::optional<std::string>& output_path() const { return output_path_; }

  const std::optional<std::string>& mesh_name() const { return mesh_name_; }
  int refinements() const { return refinements_; }

  void begin_fields(const FieldNames& names) { begin_fields(mesh(), names); }
  void begin_fields(const Mesh& shown, const FieldNames& names);
  void begin_facet_fields(const FieldNames& names);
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

  MPI_Comm comm_ = PETSC_COMM_WORLD;
  std::string command_;
  std::optional<std::string> mesh_name_;
  int refinements_;
  std::optional<std::string> output_path_;
  std::optional<std::string> report_path_;
  std::optional<bool> progress_;
  PriorParameters parameters_;
  bool work_is_given_;

  std::shared_ptr<Timings> timings_ = std::make_shared<Timings>();
  std::optional<FieldOutput> output_;
  std::optional<OutputFile> report_file_;
  Handle<DM> dm_;
  std::shared_ptr<PriorModel> model_;
  std::optional<Prior> prior_;
  std::vector<Fact> results_;
  FieldNames names_;
  Report report_;
  std::pair<double, double> value_range_{Box::far, -Box::far};
};

}  // namespace whittle
