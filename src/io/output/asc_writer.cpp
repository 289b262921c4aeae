// Esri's ASCII grid. It holds one field, so each further one has a file of its own.

#include <list>
#include <utility>

#include "io/output/raster.hpp"
#include "petsc/columns.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

constexpr std::string_view wgs_84 =
    R"(GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],)"
    R"(PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]])";

/// The customary -9999, with more nines if the values come near it.
double marker_below(const std::vector<double>& values) {
  const double least = finite_range(PETSC_COMM_SELF, as_column(values)).first;
  double marker = -9999;
  while (marker > 2 * least) marker = 10 * marker - 9;
  return marker;
}

class AscWriter : public Writer {
 public:
  explicit AscWriter(Task task)
      : task_(std::move(task)),
        grid_(grid_over(task_.sites, task_.cell_size)),
        raster_(task_.sites, grid_) {}

  void add(const std::vector<double>& field) override {
    const std::string& path = task_.file.path();
    const std::size_t dot = path.rfind('.');
    const bool is_first = written_ == 0;
    const std::string stem = path.substr(0, dot) + (is_first ? "" : "_" + task_.names[written_]);
    ++written_;
    OutputFile& file = is_first ? task_.file : further_.emplace_back(stem + path.substr(dot));
    write_grid(file, raster_.values(field));
    file.close();
    if (!task_.sites.longitudes) return;
    further_.emplace_back(stem + ".prj").write(wgs_84);
    further_.back().close();
  }

  void finish() override {
    if (written_ < 2) return;
    notify(PETSC_COMM_SELF, "an ASCII grid holds one field, so those after " + task_.names[0] +
                                " are beside it, with their names added, as in _" + task_.names[1] +
                                ".asc");
  }

  void commit() override {
    for (OutputFile& file : further_) file.commit();
  }

 private:
  void write_grid(OutputFile& file, const std::vector<double>& values) const {
    const std::string marker = to_text(marker_below(values), 15);
    file.write("ncols " + std::to_string(grid_.counts[0]) + "\nnrows " +
               std::to_string(grid_.counts[1]) + "\nxllcorner " + to_text(grid_.low[0], 15) +
               "\nyllcorner " + to_text(grid_.low[1], 15) + "\ncellsize " +
               to_text(grid_.size, 15) + "\nNODATA_value " + marker + "\n");
    std::string line;
    for (std::size_t i = 0; i < values.size(); ++i) {
      line += std::isnan(values[i]) ? marker : to_text(values[i], 10);
      const bool ends_row = (i + 1) % grid_.counts[0] == 0;
      line += ends_row ? '\n' : ' ';
      if (ends_row) file.write(std::exchange(line, {}));
    }
  }

  Task task_;
  RasterGrid grid_;
  Raster raster_;
  std::list<OutputFile> further_;
  std::size_t written_ = 0;
};

}  // namespace

std::unique_ptr<Writer> make_asc_writer(const Writer::Task& task) {
  return std::make_unique<AscWriter>(task);
}

}  // namespace whittle
