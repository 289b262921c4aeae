// A raster by the CF conventions, with a variable for each field.
#include <netcdf.h>

#include <filesystem>
#include <utility>

#include "io/files.hpp"
#include "io/output/raster.hpp"
#include "whittle/version.h"

namespace whittle {
namespace {

class NetcdfWriter : public Writer {
 public:
  explicit NetcdfWriter(Task task)
      : task_(std::move(task)),
        grid_(grid_over(task_.sites, task_.cell_size)),
        raster_(task_.sites, grid_),
        file_(task_.file) {
    int former_mode = 0;
    file_.require(nc_set_fill(file_.id, NC_NOFILL, &former_mode));
    set_texts(NC_GLOBAL, {{"Conventions", "CF-1.8"}, {"source", "Whittle " WHITTLE_VERSION}});
    const std::array<int, 2> axes{define_axis(0), define_axis(1)};
    if (task_.sites.longitudes) define_datum();
    for (std::size_t field = 0; field < task_.names.size(); ++field)
      define_field(task_.names[field]);
    file_.require(nc_enddef(file_.id));
    for (int axis = 0; axis < 2; ++axis) {
      std::vector<double> centres(grid_.counts[axis]);
      for (int i = 0; i < grid_.counts[axis]; ++i) centres[i] = grid_.centre(axis, i);
      file_.require(nc_put_var_double(file_.id, axes[axis], centres.data()));
    }
  }

  void add(const std::vector<double>& field) override {
    std::vector<double> values = raster_.values(field);
    std::replace_if(
        values.begin(), values.end(), [](double value) { return std::isnan(value); }, no_data);
    // From the south, so that the latitudes rise.
    std::reverse(values.begin(), values.end());
    for (auto row = values.begin(); row != values.end(); row += grid_.counts[0])
      std::reverse(row, row + grid_.counts[0]);
    file_.require(nc_put_var_double(file_.id, fields_[written_++], values.data()));
  }

  void finish() override { file_.require(nc_close(std::exchange(file_.id, -1))); }

 private:
  static constexpr double no_data = NC_FILL_DOUBLE;

  struct File {
    explicit File(const OutputFile& output) : path(output.path()) {
      // Absolute, so that netCDF cannot take the name for an address.
      require(
          nc_create(std::filesystem::absolute(output.temporary_path()).lexically_normal().c_str(),
                    NC_CLOBBER | NC_64BIT_OFFSET, &id));
    }
    File(const File&) = delete;
    File& operator=(const File&) = delete;
    ~File() {
      if (id >= 0) nc_abort(id);
    }

    void require(int status) const {
      if (status != NC_NOERR)
        throw Error("writing " + quote_path(path) + " failed: " + nc_strerror(status));
    }

    std::string path;
    int id = -1;
  };

  void set_texts(int variable,
                 const std::vector<std::pair<const char*, std::string>>& texts) const {
    for (const auto& [name, text] : texts)
      file_.require(nc_put_att_text(file_.id, variable, name, text.size(), text.c_str()));
  }

  void set_number(int variable, const char* name, double number) const {
    file_.require(nc_put_att_double(file_.id, variable, name, NC_DOUBLE, 1, &number));
  }

  int define(const std::string& name, nc_type type, int rank, const int* dimensions) const {
    int variable = 0;
    file_.require(nc_def_var(file_.id, name.c_str(), type, rank, dimensions, &variable));
    return variable;
  }

  int define_axis(int axis) {
    const std::string name = task_.sites.axis_name(axis);
    int& dimension = dimensions_[1 - axis];
    file_.require(nc_def_dim(file_.id, name.c_str(), grid_.counts[axis], &dimension));
    const int variable = define(name, NC_DOUBLE, 1, &dimension);
    set_texts(variable, {{"axis", axis == 0 ? "X" : "Y"}});
    if (task_.sites.longitudes) {
      set_texts(variable, {{"standard_name", axis == 0 ? "longitude" : "latitude"},
                           {"units", axis == 0 ? "degrees_east" : "degrees_north"}});
    } else {
      set_texts(variable, {{"long_name", name + " coordinate of the mesh"}});
    }
    return variable;
  }

  /// WGS 84, which nearly all longitudes and latitudes are given in.
  void define_datum() const {
    const int variable = define("crs", NC_INT, 0, nullptr);
    set_texts(variable, {{"grid_mapping_name", "latitude_longitude"}});
    set_number(variable, "longitude_of_prime_meridian", 0);
    set_number(variable, "semi_major_axis", 6378137);
    set_number(variable, "inverse_flattening", 298.257223563);
  }

  void define_field(const std::string& name) {
    const int variable = fields_.emplace_back(define(name, NC_DOUBLE, 2, dimensions_.data()));
    set_texts(variable, {{"long_name", name}});
    set_number(variable, "_FillValue", no_data);
    if (task_.sites.longitudes) set_texts(variable, {{"grid_mapping", "crs"}});
  }

  Task task_;
  RasterGrid grid_;
  Raster raster_;
  File file_;
  std::array<int, 2> dimensions_{};  ///< Rows first.
  std::vector<int> fields_;
  std::size_t written_ = 0;
};

}  // namespace

std::unique_ptr<Writer> make_netcdf_writer(const Writer::Task& task) {
  return std::make_unique<NetcdfWriter>(task);
}

}  // namespace whittle
