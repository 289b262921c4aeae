#pragma once

#include <optional>

#include "io/output/writer.hpp"
#include "mesh/file_order.hpp"
#include "petsc/columns.hpp"

namespace whittle {

/// Brings distributed fields to the first rank, one at a time, and writes them. All is collective.
class FieldOutput {
 public:
  /// Checks that the file can be written.
  FieldOutput(MPI_Comm comm, const std::string& path);

  /// For fields with a value at each owned vertex, or on each of some facets.
  void begin(const Mesh& mesh, const FieldNames& names);
  void begin(const Mesh& mesh, const std::vector<BoundaryFacet>& facets, const FieldNames& names);

  /// For fields whose values the ranks hold in the sites' order.
  void begin(Sites sites, const FieldNames& names);

  void add(ConstColumns fields);

  /// The file appears only at commit(), so that several outputs can all be finished first.
  void finish();
  void commit();

 private:
  void gather_geometry(const Mesh& mesh, std::vector<Corners> cells);
  void start(const FieldNames& names);

  MPI_Comm comm_;
  WriterMaker maker_;
  std::optional<OutputFile> file_;
  std::optional<FileOrder> order_;
  Sites sites_;
  std::unique_ptr<Writer> writer_;
};

}  // namespace whittle
