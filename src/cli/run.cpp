#include "cli/run.hpp"

#include "io/files.hpp"
#include "mesh/petsc_mesh.hpp"
#include "petsc/objects.hpp"
#include "prior/access.hpp"
#include "prior/parameter_options.hpp"
#include "whittle/mesh.hpp"

namespace whittle {

Run::Run(std::string command, Options& general, Options& prior)
    : command_(std::move(command)),
      mesh_name_(general.text("mesh", "MESH",
                              "a Gmsh file, interval:N, square:N, parallelogram:N or cube:N")),
      refinements_(static_cast<int>(
          general.integer("dm_refine", 0, 30, "split every cell this many times").value_or(0))),
      output_path_(general.text("o", "FILE", "the fields, as .vtu, .csv, .npy or .png")),
      report_path_(general.text("report", "FILE", "the parameters, sizes and times, as JSON")),
      progress_(general.flag("progress", "show a progress bar (on a terminal, for long work)")) {
  PriorParameters defaults;
  defaults.expected_samples = 0;
  parameters_ = overridden(defaults, prior);
}

void Run::require_distinct_files() const {
  std::vector<std::string> taken = input_files(parameters_);
  if (mesh_name_) taken.push_back(*mesh_name_);
  for (const std::string& path :
       {output_path_.value_or(""), report_path_.value_or(""), parameters_.save}) {
    if (path.empty()) continue;
    if (std::any_of(taken.begin(), taken.end(),
                    [&](const std::string& other) { return same_file(path, other); })) {
      throw InputError(quote_path(path) +
                       " is named twice, and would be overwritten; choose another output");
    }
    taken.push_back(path);
  }
}

void Run::make_mesh() {
  const Phase phase(*timings_, "mesh");
  if (mesh_name_) {
    dm_ = load_mesh(comm_, *mesh_name_, {refinements_, uses_labels(parameters_)});
  } else if (has_option_starting("dm_plex_")) {
    dm_ = mesh_from_petsc_options(comm_);
  } else {
    throw InputError("no mesh is given; add -mesh FILE.msh, or try -mesh square:64");
  }
  check(DMViewFromOptions(dm_, nullptr, "-dm_view"));
}

void Run::start() {
  require_consistent(parameters_, "-prior_");
  on_first_rank(comm_, [&] { require_distinct_files(); });
  if (output_path_) output_.emplace(comm_, *output_path_);
  if (report_path_) on_first_rank(comm_, [&] { report_file_.emplace(*report_path_); });
  make_mesh();
}

PriorModel& Run::model() {
  if (!model_) {
    model_ = std::make_shared<PriorModel>(dm_, parameters_, "prior_", timings_);
    dm_ = {};
  }
  return *model_;
}

const Prior& Run::prior() {
  model();
  if (!prior_) prior_.emplace(PriorAccess::wrap(model_));
  return *prior_;
}

void Run::begin_fields(const FieldNames& names) {
  names_ = names;
  const Mesh& shown = mesh();
  const Phase phase(*timings_, "output");
  if (output_) output_->begin(shown, names);
}

void Run::begin_facet_fields(const FieldNames& names) {
  names_ = names;
  const Problem& problem = model().problem();
  const Phase phase(*timings_, "output");
  if (output_) output_->begin(problem.mesh, problem.boundary.facets, names);
}

void Run::add_fields(ConstColumns fields) {
  const Phase phase(*timings_, "output");
  const auto [least, most] = finite_range(comm_, fields);
  value_range_ = {std::min(value_range_.first, least), std::max(value_range_.second, most)};
  if (output_) output_->add(fields);
}

void Run::report(const std::string& name, Fact::Value value) {
  results_.push_back({name, std::move(value)});
}

void Run::finish_files() {
  if (output_) {
    const Phase phase(*timings_, "output");
    output_->finish();
  }
  report_ = {{{"command", command_}, {"version", std::string(WHITTLE_VERSION)}},
             timings_->entries()};
  if (mesh_name_) report_.facts.push_back({"mesh", *mesh_name_});
  const std::vector<Fact> description = describe(model());
  report_.facts.insert(report_.facts.end(), description.begin(), description.end());
  report_.facts.insert(report_.facts.end(), results_.begin(), results_.end());
  report_.facts.push_back({"peak_memory_gb", reduce(comm_, peak_gigabytes(), MPI_SUM)});

  on_first_rank(comm_, [&] {
    if (!report_file_) return;
    report_file_->write(report_.json());
    report_file_->commit();
  });
  if (output_) output_->commit();
}

void Run::print_summary() const {
  std::string fields = names_[0] + (names_.size() > 1 ? " ... " + names_[names_.size() - 1] : "");
  if (value_range_.first <= value_range_.second) {
    fields += ", from " + to_text(value_range_.first, 4) + " to " + to_text(value_range_.second, 4);
  }
  fields += output_path_ ? ", written to " + *output_path_ : " (not written: there is no -o)";
  check(PetscPrintf(comm_, "%s", report_.summary(fields).c_str()));
}

}  // namespace whittle
