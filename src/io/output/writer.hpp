#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/output_file.hpp"
#include "mesh/globe.hpp"

namespace whittle {

/// Where the values of a file's fields lie: at the points, or on the cells.
struct Sites : Cells {
  bool on_cells = false;
  std::vector<std::int64_t> tags;  ///< One for each value.
  std::string tag_name = "node";
  std::optional<Longitudes> longitudes = {};  ///< If the points are in degrees.

  Point position(std::size_t site) const {
    if (!on_cells) return points[site];
    const Polytope cell = given(site);
    if (!longitudes) return centroid(cell);
    Point sum{};
    for (int i = 0; i < corner_count(cell); ++i) sum = sum + on_globe(points[cell[i]]);
    return longitudes->of(sum);
  }

  std::string axis_name(int axis) const {
    return longitudes ? std::array{"lon", "lat"}[axis] : std::array{"x", "y", "z"}[axis];
  }
};

/// Some names, then STEM_0, STEM_1 and so on.
struct FieldNames {
  std::vector<std::string> first;
  std::string stem = {};
  std::size_t numbered = 0;

  std::size_t size() const { return first.size() + numbered; }
  std::string operator[](std::size_t i) const {
    return i < first.size() ? first[i] : stem + "_" + std::to_string(i - first.size());
  }
};

/// Writes fields one after another, on one rank, without keeping them in memory.
class Writer {
 public:
  struct Task {
    OutputFile& file;
    const Sites& sites;
    FieldNames names;
    std::optional<double> cell_size;  ///< Of a raster, in the sites' coordinates.
  };

  Writer() = default;
  Writer(const Writer&) = delete;
  Writer& operator=(const Writer&) = delete;
  virtual ~Writer() = default;

  virtual void add(const std::vector<double>& field) = 0;
  virtual void finish() = 0;

  /// For files of its own, beside the task's.
  virtual void commit() {}
};

std::unique_ptr<Writer> make_asc_writer(const Writer::Task& task);
std::unique_ptr<Writer> make_csv_writer(const Writer::Task& task);
std::unique_ptr<Writer> make_msh_writer(const Writer::Task& task);
std::unique_ptr<Writer> make_netcdf_writer(const Writer::Task& task);
std::unique_ptr<Writer> make_npy_writer(const Writer::Task& task);
std::unique_ptr<Writer> make_png_writer(const Writer::Task& task);
std::unique_ptr<Writer> make_vtu_writer(const Writer::Task& task);

}  // namespace whittle
