#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "matern/discretisation.hpp"
#include "mesh/locate.hpp"
#include "space/assembly.hpp"
#include "space/field_reader.hpp"
#include "whittle/space.hpp"

namespace whittle {

/// A prior's equation, and the part of a Basis that its field lives on.
struct Equation {
  /// The basis's own mesh, or one that starts with its cells and owned vertices and goes on into an
  /// exterior.
  std::shared_ptr<const Mesh> mesh;
  Operator form;

  /// For each cell, the smoothness and the variance of the equation's solution in free space.
  double nu;
  PerCell<double> free_variances;

  /// The basis's nodes, on this rank, that the field lives on and that are held at zero.
  std::vector<PetscInt> rows;
  std::vector<PetscInt> constrained;
};

struct DiscreteEquation {
  CheckedDiscretisation discretisation;
  Readout readout;
};

/// An element's functions on a mesh: one for each node, where it is 1 and the others are 0. Each
/// element in elements/ implements this. Lists of values are for the nodes that this rank owns, and
/// whatever gives or takes one is collective.
class Basis {
 public:
  explicit Basis(std::shared_ptr<const Mesh> mesh) : mesh_(std::move(mesh)) {}
  Basis(const Basis&) = delete;
  Basis& operator=(const Basis&) = delete;
  virtual ~Basis() = default;

  const Mesh& mesh() const { return *mesh_; }
  const std::shared_ptr<const Mesh>& shared_mesh() const { return mesh_; }

  /// Collective. As locate(). The latest answer is kept, since a fit asks again for every prior.
  const std::vector<Location>& locations_of(const std::vector<Point>& points) const;

  virtual Element element() const = 0;

  /// The size of a cell over the distance between its nodes.
  virtual int nodes_per_cell_size() const { return 1; }

  virtual PetscInt size() const = 0;
  virtual std::vector<Point> points() const = 0;

  /// Distinct numbers that no partition changes.
  virtual std::vector<std::int64_t> keys() const = 0;

  /// The global indices of a given cell's nodes, in the order that DofMap states.
  virtual std::vector<PetscInt> nodes_of(std::size_t cell) const = 0;

  /// Of those nodes' functions: their values at a point, and their integrals over the cell.
  virtual std::vector<double> values_at(const Location& location) const = 0;
  virtual std::vector<double> integrals_over(std::size_t cell) const = 0;

  /// The owned nodes of some simplices, ascending. A Basis on those alone has them in this order.
  virtual std::vector<PetscInt> rows_on(const std::vector<bool>& simplices) const = 0;

  /// From a value on each simplex.
  virtual std::vector<double> from_simplices(const std::vector<double>& values) const = 0;

  /// From a field that is given by label, in a file, or by a Vec on the mesh.
  virtual std::vector<double> read(const FieldReader& reader, const NamedField& field) const = 0;

  /// The other way: values at the nodes, with NaN for none, on the mesh's vertices or cells.
  virtual MeshValues on_mesh(std::vector<double> values) const = 0;

  virtual Handle<Mat> mass() const = 0;

  /// The readout is left without its keys and its mass.
  virtual DiscreteEquation discretise(const Equation& equation) const = 0;

 private:
  std::shared_ptr<const Mesh> mesh_;
  mutable std::vector<Point> located_;
  mutable std::vector<Location> locations_;
};

/// Collective. An element that the mesh's cells do not allow is an InputError.
std::shared_ptr<const Basis> make_basis(Element element, std::shared_ptr<const Mesh> mesh);

}  // namespace whittle
