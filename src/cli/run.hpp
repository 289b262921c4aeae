#pragma once

#include <memory>
#include <optional>

#include "cli/report.hpp"
#include "io/output/field_output.hpp"
#include "petsc/options.hpp"
#include "whittle/prior.hpp"

namespace whittle {

/// What every command has: a mesh, a prior, an output and a report. All is collective.
class Run {
 public:
  /// Reads the options, and does nothing else.
  Run(std::string command, Options& general, Options& prior);

  /// Checks the outputs and makes the mesh.
  void start();

  /// May be changed until the model is first asked for.
  PriorParameters& parameters() { return parameters_; }
  PriorModel& model();
  const Prior& prior();
  const Mesh& mesh() { return model().mesh(); }
  Timings& timings() { return *timings_; }
  MPI_Comm comm() const { return comm_; }
  std::optional<bool> progress_wanted() const { return progress_; }

  void begin_fields(const FieldNames& names);
  void begin_facet_fields(const FieldNames& names);
  void add_fields(ConstColumns fields);
  void report(const std::string& name, Fact::Value value);

  void finish_files();
  void print_summary() const;

 private:
  void require_distinct_files() const;
  void make_mesh();

  MPI_Comm comm_ = PETSC_COMM_WORLD;
  std::string command_;
  std::optional<std::string> mesh_name_;
  int refinements_;
  std::optional<std::string> output_path_;
  std::optional<std::string> report_path_;
  std::optional<bool> progress_;
  PriorParameters parameters_;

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
