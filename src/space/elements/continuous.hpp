#pragma once

#include <cstdint>
#include <optional>

#include "space/basis.hpp"

namespace whittle {

/// What the conforming elements share: their nodes are the unknowns of the equation.
class ContinuousBasis : public Basis {
 public:
  using Basis::Basis;

  PetscInt size() const override { return nodes().owned_count(); }
  std::vector<Point> points() const override;
  std::vector<std::int64_t> keys() const override;
  std::vector<PetscInt> nodes_of(std::size_t cell) const override;
  std::vector<PetscInt> rows_on(const std::vector<bool>& simplices) const override;
  std::vector<double> from_simplices(const std::vector<double>& values) const override;
  std::vector<double> read(const FieldReader& reader, const NamedField& field) const override;
  MeshValues on_mesh(std::vector<double> values) const override;
  Handle<Mat> mass() const override;
  DiscreteEquation discretise(const Equation& equation) const override;

  /// Collective. On this basis's own mesh, with some owned nodes fixed.
  Matrices assemble(const Operator& form, const std::vector<PetscInt>& constrained = {}) const;
  CheckedDiscretisation discretisation(const Operator& form,
                                       const std::vector<PetscInt>& constrained) const;

 protected:
  /// A mesh whose vertices are the nodes. The owned vertices of mesh() come first.
  virtual const Mesh& nodes() const { return mesh(); }

  /// Those of a given cell, as vertices of nodes(). By default they are its corners.
  virtual std::vector<PetscInt> local_nodes_of(std::size_t cell) const;

  /// The same for a boundary facet.
  virtual std::vector<PetscInt> local_nodes_of(const BoundaryFacet& facet) const;

  /// Collective. From a value for each owned vertex.
  virtual std::vector<double> from_vertices(std::vector<double> values) const { return values; }

  /// Collective. Bounds on the eigenvalues of the mass matrix scaled to a unit diagonal, if the
  /// element knows any. Those of one cell's matrix hold for the sum (Wathen, 1987).
  virtual std::optional<std::array<double, 2>> mass_spectrum() const = 0;

  /// Collective. `fixed` is what an Assembler takes.
  virtual Matrices integrate(const Operator& form, const std::vector<double>& fixed) const = 0;

  /// Collective. The same element on another mesh.
  virtual std::unique_ptr<ContinuousBasis> on(std::shared_ptr<const Mesh> other) const = 0;
};

}  // namespace whittle
