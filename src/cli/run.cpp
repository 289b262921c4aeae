#include "cli/run.hpp"

#include "io/files.hpp"
#include "io/formats/formats.hpp"
#include "mesh/element_names.hpp"
#include "mesh/labels.hpp"
#include "mesh/region.hpp"
#include "mesh/subdivision.hpp"
#include "petsc/objects.hpp"
#include "whittle/options.hpp"
#include "whittle/version.h"

namespace whittle {
namespace {

void require_apart(const std::string& path, const std::vector<std::string>& outputs) {
  for (const std::string& output : outputs) {
    if (!same_file(path, output)) continue;
    throw InputError(quote_path(path) +
                     " is named twice, and would be overwritten; choose another output");
  }
}

}  // namespace

Run::Run(std::string command, Options& general)
    : command_(std::move(command)),
      mesh_source_(general),
      element_(general.choice("element", element_names,
                              "linear, quadratic, multilinear, or a value on each cell (p1)")),
      output_path_(general.text("o", "FILE",
                                "the fields, as .vtu, .xdmf, .csv, .npy, .png, .msh, .asc or .nc")),
      cell_size_(general.text("cell_size", "H[deg]",
                              "of a raster, .asc or .nc (a round one for up to 500 cells across)")),
      report_path_(general.text("report", "FILE", "the parameters, sizes and times, as JSON")),
      progress_(general.flag("progress", "show a progress bar (on a terminal, for long work)")) {}

void Run::read_parameters() {
  PriorParameters defaults;
  defaults.expected_samples = -1;
  parameters_ = with_options(comm_, defaults);
  work_is_given_ = parameters_.expected_samples >= 0;
  expect_samples(0);
}

std::vector<std::string> Run::output_paths() const {
  std::vector<std::string> paths = files_of_output(output_path_.value_or(""));
  paths.insert(paths.end(), {report_path_.value_or(""), parameters_.save});
  paths.erase(std::remove(paths.begin(), paths.end(), ""), paths.end());
  return paths;
}

void Run::protect(const std::string& path) const {
  on_first_rank(comm_, [&] {
    for (const std::string& file : files_of_input(path)) require_apart(file, output_paths());
  });
}

void Run::start() {
  parameters_.require_consistent();
  if (cell_size_ && !is_raster(output_path_.value_or("")))
    throw InputError("-cell_size is for a raster; add -o FILE.asc or -o FILE.nc");
  for (const std::string& path : parameters_.input_files()) protect(path);
  if (const std::optional<std::string> path = mesh_source_.path()) protect(*path);
  on_first_rank(comm_, [&] {
    for (std::vector<std::string> others = output_paths(); !others.empty();) {
      const std::string path = others.back();
      others.pop_back();
      require_apart(path, others);
    }
    if (!parameters_.save.empty()) const OutputFile trial(parameters_.save);
    if (report_path_) report_file_.emplace(*report_path_);
  });
}

std::optional<double> Run::raster_cell_size() const {
  if (!cell_size_) return std::nullopt;
  const std::size_t unit = geographic() ? cell_size_->rfind("deg") : std::string::npos;
  const bool is_in_degrees = unit != std::string::npos && unit + 3 == cell_size_->size();
  const auto size = parse_number<double>(is_in_degrees ? cell_size_->substr(0, unit) : *cell_size_);
  if (!size) {
    throw InputError("-cell_size must be a number, or with -geographic one such as 0.5deg, not " +
                     quote(*cell_size_));
  }
  require_sign(*size, Sign::positive, "-cell_size");
  return geographic() && !is_in_degrees ? *size / km_per_degree : *size;
}

void Run::expect_samples(std::int64_t count) {
  if (!work_is_given_) parameters_.expected_samples = count;
}

// The output is opened first, so that a bad name is refused before any work.
void Run::make_mesh(const std::function<Handle<DM>()>& make) {
  if (output_path_) output_.emplace(comm_, *output_path_, raster_cell_size());
  const Phase phase("mesh");
  dm_ = make();
  if (output_ && mesh_source_.chart()) output_->use_chart(*mesh_source_.chart());
  check(DMViewFromOptions(dm_, nullptr, "-dm_view"));
}

bool Run::needs_survey() const {
  return mesh_source_.is_around_points() && dm_.get() == nullptr && !space_;
}

void Run::mesh_around(const std::function<Survey()>& survey) {
  make_mesh([&] {
    MeshSource::Surveyed made = mesh_source_.mesh_around(survey, parameters_);
    parameters_.inner = made.inner;
    report("size", made.cell_size);
    return std::move(made.dm);
  });
}

DM Run::dm() {
  if (dm_.get() == nullptr) make_mesh([&] { return mesh_source_.load(parameters_.uses_labels()); });
  return dm_;
}

const Space& Run::space() {
  if (space_) return *space_;
  DM mesh = dm();
  {
    const Phase phase("mesh");
    space_.emplace(mesh, SpaceOptions{element_});
    domain_ = parameters_.inner.empty() ? *space_ : space_->region(parameters_.inner);
  }
  if (output_) read_output_mesh();
  dm_ = {};  // The space has all that it needs of it.
  return *space_;
}

const Space& Run::domain() {
  space();
  return *domain_;
}

int Run::coordinate_count() {
  return geographic() ? 2 : space().space_dimension();
}

Point Run::coordinates_of(const Point& point) const {
  const std::optional<Chart>& chart = mesh_source_.chart();
  return chart ? chart->unbroken.of(point) : point;
}

void Run::read_output_mesh() {
  const Phase phase("output");
  Mesh mesh(dm_);
  if (!parameters_.inner.empty())
    mesh = region_of(mesh, cells_labelled(dm_, mesh, parameters_.inner)).mesh;
  output_mesh_ = space_->element() == Element::p2 ? subdivide(mesh).mesh : std::move(mesh);
  output_->require_suitable(*output_mesh_);
}

const Prior& Run::prior() {
  if (prior_) return *prior_;
  // It is saved with the other outputs, once the work can no longer fail.
  PriorParameters unsaved = parameters_;
  unsaved.save.clear();
  return prior_.emplace(space(), unsaved);
}

void Run::begin_fields(const FieldNames& names) {
  names_ = names;
  const Phase phase("output");
  if (!output_) return;
  space().element() == Element::p0 ? output_->begin_on_cells(*output_mesh_, names)
                                   : output_->begin_at_vertices(*output_mesh_, names);
}

void Run::begin_vertex_fields(const Mesh& mesh, const FieldNames& names) {
  names_ = names;
  const Phase phase("output");
  if (output_) output_->begin_at_vertices(mesh, names);
}

void Run::begin_facet_fields(const MeshData& facets, const FieldNames& names) {
  names_ = names;
  const Phase phase("output");
  if (output_) output_->begin_on_facets(facets, names);
}

void Run::begin_point_fields(const std::vector<Measurement>& points, PetscInt own_count,
                             const FieldNames& names) {
  names_ = names;
  Sites sites{{0, coordinate_count(), {}, {}}, false, {}};
  for (const Measurement& point : points) {
    sites.cells.push_back({count_of(sites.points), no_vertex, no_vertex, no_vertex});
    sites.points.push_back(point.point);
    sites.tags.push_back(static_cast<std::int64_t>(point.row) + 1);
  }
  if (output_) output_->begin_at_points(sites, own_count, names);
}

void Run::write_text(const std::string& extension, const std::function<std::string()>& make) {
  output_.reset();
  on_first_rank(comm_, [&] {
    if (!output_path_) return static_cast<void>(make());
    if (extension_of(*output_path_) != extension) {
      throw InputError("the output " + quote_path(*output_path_) + " must end in " + extension);
    }
    OutputFile file(*output_path_);
    file.write(make());
    file.commit();
  });
}

void Run::add_fields(ConstColumns fields) {
  const Phase phase("output");
  const auto [least, most] = finite_range(comm_, fields);
  value_range_ = {std::min(value_range_.first, least), std::max(value_range_.second, most)};
  if (output_) output_->add(fields);
}

void Run::report(const std::string& name, Fact::Value value) {
  results_.push_back({name, std::move(value)});
}

void Run::finish_files() {
  if (output_) {
    const Phase phase("output");
    output_->finish();
  }
  if (prior_ && !parameters_.save.empty()) prior_->save(parameters_.save);
  report_ = {{{"command", command_}, {"version", std::string(WHITTLE_VERSION)}}, phase_seconds()};
  if (mesh_source_.name()) report_.facts.push_back({"mesh", *mesh_source_.name()});
  if (geographic()) report_.facts.push_back({"geographic", true});
  if (prior_) report_.add(prior_->facts());
  report_.add(results_);
  report_.facts.push_back({"peak_memory_gb", reduce(comm_, peak_gigabytes(), MPI_SUM)});
  report_.facts.push_back({"peak_rank_memory_gb", reduce(comm_, peak_gigabytes(), MPI_MAX)});

  on_first_rank(comm_, [&] {
    if (!report_file_) return;
    report_file_->write(report_.json());
    report_file_->commit();
  });
  if (output_) output_->commit();
}

void Run::print_summary() const {
  std::string output =
      output_path_ ? "written to " + *output_path_ : "not written, since there is no -o";
  if (value_range_.first <= value_range_.second) {
    output = "from " + to_text(value_range_.first, 4) + " to " + to_text(value_range_.second, 4) +
             "; " + output;
  }
  if (names_.size() > 1)
    output = (names_.size() > 2 ? "... " : "") + names_[names_.size() - 1] + ", " + output;
  if (names_.size() > 0) output = names_[0] + ", " + output;
  check(PetscPrintf(comm_, "%s", report_.summary(output).c_str()));
}

}  // namespace whittle
