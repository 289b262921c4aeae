#include "cli/run.hpp"

#include <nlohmann/json.hpp>

#include "io/files.hpp"
#include "io/formats/formats.hpp"
#include "mesh/build_plex.hpp"
#include "mesh/element_names.hpp"
#include "mesh/labels.hpp"
#include "mesh/partition.hpp"
#include "mesh/periodic.hpp"
#include "mesh/petsc_mesh.hpp"
#include "mesh/region.hpp"
#include "mesh/subdivision.hpp"
#include "petsc/objects.hpp"
#include "whittle/mesh.hpp"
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
      mesh_name_(
          general.text("mesh", "MESH",
                       "a .msh, .xdmf, .vtu, .xml or .exo file, interval:N, square:N, "
                       "parallelogram:N, cube:N, globe:N, or auto[:SIZE] around the points")),
      refinements_(static_cast<int>(
          general.integer("dm_refine", 0, 30, "split every cell this many times").value_or(0))),
      merge_vertices_(
          general.flag("merge_vertices", "join the mesh's vertices that lie at one place (false)")
              .value_or(false)),
      geographic_(general.flag(
          "geographic",
          "coordinates are longitude and latitude in degrees, and lengths are in km (false)")),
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
  if (mesh_name_) protect(*mesh_name_);
  on_first_rank(comm_, [&] {
    for (std::vector<std::string> others = output_paths(); !others.empty();) {
      const std::string path = others.back();
      others.pop_back();
      require_apart(path, others);
    }
    if (!parameters_.save.empty()) const OutputFile trial(parameters_.save);
    if (report_path_) report_file_.emplace(*report_path_);
  });
  if (const auto fit = Options(comm_, "", "").text("fit", "FILE", "")) follow_fit(*fit);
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

// A fit's range is in km if it was on the globe. What is no report at all is refused later.
void Run::follow_fit(const std::string& path) {
  std::string text;
  on_first_rank(comm_, [&] { text = read_file(path); });
  broadcast_range(comm_, text);
  const nlohmann::json fit = nlohmann::json::parse(text, nullptr, false);
  if (!fit.contains("range")) return;
  const bool was_geographic = fit.contains("geographic") && fit["geographic"] == true;
  if (geographic_.value_or(was_geographic) != was_geographic) {
    throw InputError(quote_path(path) + " was fitted " + (was_geographic ? "with" : "without") +
                     " -geographic, so its range is in other units; fit again");
  }
  geographic_ = was_geographic;
}

GeographicMesh Run::geographic_mesh(bool with_labels) const {
  if (mesh_name_)
    return geographic_mesh_named(*mesh_name_, {refinements_, with_labels, merge_vertices_});
  const Handle<DM> dm = mesh_from_petsc_options(PETSC_COMM_SELF);
  if (is_periodic(Mesh(dm))) {
    throw InputError(
        "-geographic joins the sides of a box that goes round the globe; leave out "
        "-dm_plex_box_bd");
  }
  return put_on_globe(whole_mesh_of(dm, with_labels ? groups_of(dm) : std::vector<Group>()), 0,
                      "the mesh of the -dm_plex options");
}

Handle<DM> Run::distributed(const MeshData& whole, Chart chart) {
  if (geographic()) {
    broadcast(comm_, chart);
    chart_ = chart;
    if (output_) output_->use_chart(chart);
  }
  // Labels of cells need no faces, which are slow to make.
  const auto is_on_facets = [&](const Group& group) { return group.dimension < whole.dimension; };
  const bool needs_faces =
      any_rank(comm_, std::any_of(whole.groups.begin(), whole.groups.end(), is_on_facets));
  return build_plex(comm_, partition_mesh(comm_, whole), {0, needs_faces});
}

Handle<DM> Run::load_on_globe() {
  GeographicMesh mesh;
  on_first_rank(comm_, [&] { mesh = geographic_mesh(parameters_.uses_labels()); });
  return distributed(mesh.whole, mesh.chart);
}

void Run::open_output() {
  if (output_path_) output_.emplace(comm_, *output_path_, raster_cell_size());
}

bool Run::needs_survey() const {
  return mesh_name_ && names_auto_mesh(*mesh_name_) && dm_.get() == nullptr && !space_;
}

void Run::mesh_around(const std::function<Survey()>& survey) {
  open_output();
  const Phase phase("mesh");
  AutoMesh mesh;
  on_first_rank(comm_, [&] {
    mesh = make_auto_mesh(*mesh_name_, survey(), parameters_, geographic(), refinements_);
  });
  parameters_.inner = any_rank(comm_, !mesh.made.whole.groups.empty()) ? MeshAround::domain : "";
  dm_ = distributed(mesh.made.whole, mesh.chart);
  broadcast(comm_, mesh.made.cell_size);
  report("size", mesh.made.cell_size);
}

DM Run::dm() {
  if (dm_.get() != nullptr) return dm_;
  if (needs_survey()) {
    throw InputError(
        "-mesh auto is made around points, so it is for fit, condition, and sample with -predict");
  }
  open_output();
  const Phase phase("mesh");
  if (!mesh_name_) {
    if (!has_option_starting("dm_plex_"))
      throw InputError(
          "no mesh is given; add -mesh FILE.msh, or try -mesh square:64, or -mesh auto for data");
    if (const auto file = Options(comm_, "dm_plex_", "").text("filename", "FILE", ""))
      protect(*file);
  }
  if (geographic()) {
    dm_ = load_on_globe();
  } else if (!mesh_name_) {
    dm_ = mesh_from_petsc_options(comm_);
  } else if (names_globe(*mesh_name_)) {
    throw InputError("the mesh " + quote(*mesh_name_) + " needs -geographic");
  } else {
    dm_ = load_mesh(comm_, *mesh_name_, {refinements_, parameters_.uses_labels(), merge_vertices_});
  }
  check(DMViewFromOptions(dm_, nullptr, "-dm_view"));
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
  return chart_ ? chart_->unbroken.of(point) : point;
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
  if (mesh_name_) report_.facts.push_back({"mesh", *mesh_name_});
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
