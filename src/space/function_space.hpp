#pragma once

#include <memory>

#include "petsc/vector_layout.hpp"
#include "space/basis.hpp"

namespace whittle {

struct MeshedExterior;

/// What a Space is: a Basis, and where its nodes lie in the user's vectors. All is collective.
class FunctionSpace {
 public:
  /// The DM is for its labels, and may be null. Without a layout, the entries are the nodes.
  FunctionSpace(DM labelled, std::shared_ptr<const Basis> basis,
                std::shared_ptr<const VectorLayout> layout = nullptr);

  static const std::shared_ptr<const FunctionSpace>& of(const Space& space) { return space.space_; }
  static Space as_space(FunctionSpace space) {
    return Space(std::make_shared<FunctionSpace>(std::move(space)));
  }

  const Mesh& mesh() const { return basis_->mesh(); }
  const Basis& basis() const { return *basis_; }
  const std::shared_ptr<const Basis>& shared_basis() const { return basis_; }
  const std::shared_ptr<const VectorLayout>& layout() const { return layout_; }

  /// Null if the mesh has no labels.
  DM labelled() const { return labelled_; }

  /// Throws an InputError if it is null.
  void require_labels() const;

  /// The nodes of this rank that have no entry.
  std::vector<PetscInt> constrained() const;

  /// It takes this space's vectors too, and must not outlive it.
  FieldReader reader() const;

  std::vector<double> at_nodes(const NamedField& field) const;

  struct Region;
  Region region(const std::string& label) const;

  /// The same mesh and vectors, with the other element that has a node at each vertex.
  FunctionSpace with_element(Element element) const;

  /// For extend(), so that priors on this space can share one exterior.
  std::shared_ptr<const MeshedExterior>& latest_exterior() const { return latest_exterior_; }

 private:
  /// At the nodes, with NaN for the constrained ones; nothing if the vector is not this space's.
  std::optional<std::vector<double>> nodal_values_of(Vec vector) const;

  Handle<DM> labelled_;
  std::shared_ptr<const Basis> basis_;
  std::shared_ptr<const VectorLayout> layout_;
  mutable std::shared_ptr<const MeshedExterior> latest_exterior_;
};

struct FunctionSpace::Region {
  FunctionSpace space;
  std::vector<PetscInt> rows;  ///< Its nodes, among this rank's nodes of the whole.
};

}  // namespace whittle
