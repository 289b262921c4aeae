#include "io/output/field_output.hpp"

#include "petsc/objects.hpp"

namespace whittle {

FieldOutput::FieldOutput(MPI_Comm comm, const std::string& path)
    : comm_(comm), maker_(writer_for(path)) {
  on_first_rank(comm_, [&] { file_.emplace(path); });
}

void FieldOutput::gather_geometry(const Mesh& mesh, std::vector<Corners> cells) {
  order_.emplace(mesh);
  const auto owned = [&](const auto& all) {
    return std::vector(all.begin(), all.begin() + mesh.owned_count());
  };
  sites_.dimension = mesh.dimension;
  sites_.space_dimension = mesh.space_dimension;
  sites_.points = order_->gather(owned(mesh.points));
  for (const VertexName& name : order_->gather(owned(mesh.names))) sites_.tags.push_back(name.tag);

  std::vector<PetscInt> places(order_->size());
  std::iota(places.begin(), places.end(), 0);
  places = mesh.with_copies(order_->scatter(places));
  for (Corners& cell : cells) cell = renumbered(cell, places);
  sites_.cells = gather_to_first(comm_, cells);
}

void FieldOutput::begin(const Mesh& mesh, const FieldNames& names) {
  gather_geometry(mesh, maker_ == &make_csv_writer || maker_ == &make_npy_writer
                            ? std::vector<Corners>()
                            : mesh.cells);
  // DMPlex and VTK orient tetrahedra oppositely.
  for (Corners& cell : sites_.cells) {
    if (mesh.dimension == 3) std::swap(cell[0], cell[1]);
  }
  std::sort(sites_.cells.begin(), sites_.cells.end());
  start(names);
}

void FieldOutput::begin(const Mesh& mesh, const std::vector<BoundaryFacet>& facets,
                        const FieldNames& names) {
  std::vector<Corners> cells(facets.size());
  for (std::size_t i = 0; i < facets.size(); ++i) cells[i] = facets[i].corners;
  gather_geometry(mesh, std::move(cells));
  // The places rise with the vertices' order, so this is the order of the values.
  std::sort(sites_.cells.begin(), sites_.cells.end(),
            [](const Corners& a, const Corners& b) { return sorted(a) < sorted(b); });
  order_.emplace(mesh, facets);

  MeshData used{sites_, std::vector<VertexName>(sites_.points.size()), {}};
  used.dimension = mesh.dimension - 1;
  drop_unused_vertices(used);
  sites_ = {used, true, std::vector<std::int64_t>(used.cells.size())};
  std::iota(sites_.tags.begin(), sites_.tags.end(), 1);
  start(names);
}

void FieldOutput::begin(Sites sites, const FieldNames& names) {
  sites_ = std::move(sites);
  start(names);
}

void FieldOutput::start(const FieldNames& names) {
  on_first_rank(comm_, [&] { writer_ = maker_({*file_, sites_, names}); });
}

void FieldOutput::add(ConstColumns fields) {
  for (PetscInt column = 0; column < fields.count; ++column) {
    const std::vector<double> own(fields[column], fields[column] + fields.rows);
    const std::vector<double> whole = order_ ? order_->gather(own) : gather_to_first(comm_, own);
    on_first_rank(comm_, [&] { writer_->add(whole); });
  }
}

void FieldOutput::finish() {
  on_first_rank(comm_, [&] {
    writer_->finish();
    writer_.reset();
    file_->close();
  });
}

void FieldOutput::commit() {
  on_first_rank(comm_, [&] { file_->commit(); });
}

}  // namespace whittle
