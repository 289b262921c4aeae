#pragma once

#include <memory>

#include "io/output/writer.hpp"

namespace whittle {

/// An output in the making. All is collective.
class Sink {
 public:
  Sink() = default;
  Sink(const Sink&) = delete;
  Sink& operator=(const Sink&) = delete;
  virtual ~Sink() = default;

  /// Whether each rank writes its own run of the sites and cells. If not, the first has them all.
  virtual bool is_parallel() const = 0;
  virtual bool needs_cells() const = 0;

  /// Whether it shows the fields on pixels, and not at the sites themselves.
  virtual bool is_map() const { return false; }

  /// The cells' corners count over all the ranks' points. The sites must outlive the sink.
  virtual void begin(const Sites& sites, const FieldNames& names) = 0;
  virtual void add(const std::vector<double>& field) = 0;

  /// The files appear only at commit(), so that several outputs can all be finished first.
  virtual void finish() = 0;
  virtual void commit() = 0;
};

/// By the extension. An unknown one, or a place that cannot be written, is an InputError.
std::unique_ptr<Sink> make_sink(MPI_Comm comm, const std::string& path,
                                std::optional<double> cell_size);
std::unique_ptr<Sink> make_xdmf_sink(MPI_Comm comm, const std::string& path);

/// Whether an output is a raster for a GIS.
bool is_raster(const std::string& path);

/// The files that an output makes, whatever its fields.
std::vector<std::string> files_of_output(const std::string& path);

}  // namespace whittle
