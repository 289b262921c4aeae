#include "petsc/vector_layout.hpp"

#include <algorithm>

namespace whittle {

VectorLayout::VectorLayout(MPI_Comm comm, PetscInt local_nodes)
    : comm_(comm), local_nodes_(local_nodes), local_entries_(local_nodes) {}

VectorLayout::VectorLayout(MPI_Comm comm, PetscInt local_nodes, const std::vector<PetscInt>& nodes)
    : comm_(comm), local_nodes_(local_nodes), local_entries_(count_of(nodes)) {
  if (!any_rank(comm, nodes != global_indices(comm, local_nodes))) return;
  const Ownership ownership(comm, local_nodes);
  std::vector<PetscInt> leaves;
  std::vector<PetscSFNode> roots;
  for (PetscInt entry = 0; entry < local_entries_; ++entry) {
    if (nodes[entry] == none) continue;
    const int owner = ownership.owner_of(nodes[entry]);
    leaves.push_back(entry);
    roots.push_back({owner, nodes[entry] - ownership.first_of(owner)});
  }
  check(PetscSFCreate(comm, graph_.put()));
  check(PetscSFSetGraph(graph_, local_nodes, count_of(leaves), leaves.data(), PETSC_COPY_VALUES,
                        roots.data(), PETSC_COPY_VALUES));
}

LinearMap VectorLayout::taking_entries(LinearMap map) const {
  if (is_identity()) return map;
  return [this, map = std::move(map)](ConstColumns input, Columns output) {
    std::vector<double> store(std::size_t{1} * local_nodes_ * input.count, 0.0);
    const Columns at_nodes{store.data(), local_nodes_, input.count, local_nodes_};
    for (PetscInt column = 0; column < input.count; ++column) {
      check(PetscSFReduceBegin(graph_, MPI_DOUBLE, input[column], at_nodes[column], MPI_REPLACE));
      check(PetscSFReduceEnd(graph_, MPI_DOUBLE, input[column], at_nodes[column], MPI_REPLACE));
    }
    map(at_nodes, output);
  };
}

LinearMap VectorLayout::giving_entries(LinearMap map) const {
  if (is_identity()) return map;
  return [this, map = std::move(map)](ConstColumns input, Columns output) {
    std::vector<double> store(std::size_t{1} * local_nodes_ * output.count);
    const Columns at_nodes{store.data(), local_nodes_, output.count, local_nodes_};
    map(input, at_nodes);
    for (PetscInt column = 0; column < output.count; ++column) {
      std::fill_n(output[column], output.rows, 0.0);
      check(PetscSFBcastBegin(graph_, MPI_DOUBLE, at_nodes[column], output[column], MPI_REPLACE));
      check(PetscSFBcastEnd(graph_, MPI_DOUBLE, at_nodes[column], output[column], MPI_REPLACE));
    }
  };
}

Handle<Mat> VectorLayout::selection() const {
  const std::vector<PetscInt> entries = to_nodes(global_indices(comm_, local_entries_), none);
  const std::vector<PetscInt> nodes = global_indices(comm_, local_nodes_);
  MatrixEntries ones;
  for (PetscInt node = 0; node < local_nodes_; ++node) {
    if (entries[node] != none) ones.add(nodes[node], entries[node], 1);
  }
  return make_sparse(comm_, PETSC_DETERMINE, local_entries_, std::move(ones), local_nodes_);
}

Handle<Mat> VectorLayout::taking_entries(Mat matrix) const {
  return is_identity() ? share(matrix) : product_of(matrix, selection());
}

Handle<Mat> VectorLayout::inner_product_of_entries(Mat matrix) const {
  if (is_identity()) return share(matrix);
  Handle<Mat> result = congruent(matrix, selection());
  const std::vector<double> unmatched = to_entries(std::vector(local_nodes_, 0.0), 1.0);
  check(MatAXPY(result, 1, make_diagonal(comm_, unmatched), DIFFERENT_NONZERO_PATTERN));
  return result;
}

std::vector<PetscInt> VectorLayout::indices_within(const std::vector<PetscInt>& rows) const {
  std::vector<PetscInt> indices(local_nodes_, none);
  PetscInt next = sum_before(comm_, count_of(rows));
  for (const PetscInt row : rows) indices[row] = next++;
  return to_entries(std::move(indices), none);
}

std::vector<PetscInt> VectorLayout::entries_at(const std::vector<PetscInt>& rows) const {
  const std::vector<PetscInt> indices = indices_within(rows);
  std::vector<PetscInt> entries;
  for (PetscInt entry = 0; entry < local_entries_; ++entry) {
    if (indices[entry] != none) entries.push_back(entry);
  }
  return entries;
}

VectorLayout VectorLayout::restricted_to(const std::vector<PetscInt>& rows) const {
  std::vector<PetscInt> indices = indices_within(rows);
  indices.erase(std::remove(indices.begin(), indices.end(), none), indices.end());
  return {comm_, count_of(rows), indices};
}

}  // namespace whittle
