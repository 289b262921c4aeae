#pragma once

#include <petscdm.h>
#include <petscmat.h>

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "whittle/export.h"
#include "whittle/field.hpp"
#include "whittle/handle.hpp"

namespace whittle {

/// The finite element of a Space.
enum class Element {
  p1,  ///< Linear. Cells that are not simplices are cut into simplices.
  p2,  ///< Quadratic, on simplices.
  q1,  ///< Bilinear on quadrilaterals, and trilinear on hexahedra.
  p0,  ///< One value on each cell: that of the field at the mean of the cell's corners.
};

/// Which of a DM's unknowns a Space takes.
struct SpaceOptions {
  /// By default, that of the DM's field; p1 for a DMPlex with no field, and q1 for a DMDA. If the
  /// DM's vectors cannot hold it, the space has vectors of its own.
  std::optional<Element> element = {};

  /// Which field of a DMPlex, or which component of a DMDA, if it has several. The vectors stay the
  /// whole DM's, and the prior is zero on their other entries.
  std::optional<PetscInt> field = {};
};

/// This rank's part of another library's space. Each cell is on exactly one rank.
struct DofMap {
  Element element = Element::p1;  ///< The same on every cell.
  int dimension = 0;              ///< Of the cells.
  int space_dimension = 0;        ///< How many coordinates a point has.

  std::vector<std::array<double, 3>> points = {};  ///< The corners of this rank's cells.
  std::vector<std::int64_t> point_ids = {};  ///< Points with one id are one vertex, on any rank.

  /// The same for every cell.
  int corners_per_cell = 0;

  /// For each cell, its corners among the points, in Gmsh's order.
  std::vector<PetscInt> cells = {};

  /// For each cell, the global vector's entries at its corners, and for p2 then on its edges 01,
  /// 02, 12, 03, 13 and 23; for p0, the one on the cell. A negative entry is constrained.
  std::vector<PetscInt> entries = {};
  PetscInt local_size = 0;  ///< This rank's entries of a global vector.
};

class FunctionSpace;

/// A mesh, an element on it, and the layout of its vectors. Copies are cheap, and share everything.
/// Every method that gives a PETSc object or a vector is collective.
class WHITTLE_API Space {
 public:
  /// The coordinates that the mesh lacks are 0.
  using Point = std::array<double, 3>;

  /// A DMPlex, whose section says what the element is and which unknowns are constrained, or a
  /// DMDA. A DMPlex with no section is given one unknown on each vertex.
  explicit Space(DM dm, const SpaceOptions& options = {});

  /// From another library's mesh and numbering.
  Space(MPI_Comm comm, const DofMap& dofs);

  /// The ranks that share the mesh.
  MPI_Comm comm() const;

  /// The element, as given or as read from the DM.
  Element element() const;

  /// The dimension of the cells, which is 2 for a surface.
  int dimension() const;

  /// How many coordinates a point has.
  int space_dimension() const;

  /// The mesh's lowest and highest corner.
  std::array<Point, 2> bounding_box() const;

  /// The entries of a vector on this rank.
  PetscInt local_size() const;

  /// The entries of a vector on all ranks.
  PetscInt size() const;

  /// A new vector that can hold a field.
  Handle<Vec> create_vector() const;

  /// Where each of this rank's entries lies. Those of other fields have NaN.
  std::vector<Point> points() const;

  /// The place of each of this rank's entries in an order that no partition changes: the mesh
  /// file's, with edges after vertices. Those of other fields come last.
  std::vector<PetscInt> file_order() const;

  /// The part on the cells with a label. Its vectors have this space's entries there, in order.
  Space region(const std::string& label) const;

  /// The field's values at the entries.
  Handle<Vec> interpolate(const Field& field) const;

  /// The map to a field's values at points, which are given alike on every rank. A point outside
  /// the mesh is an InputError, unless `inside` is given: such a point then has no row.
  Handle<Mat> point_values(const std::vector<Point>& points,
                           std::vector<bool>* inside = nullptr) const;

  /// The map to a field's averages over the cells with each label.
  Handle<Mat> region_averages(const std::vector<std::string>& labels) const;

 private:
  friend class FunctionSpace;
  explicit Space(std::shared_ptr<const FunctionSpace> space);

  std::shared_ptr<const FunctionSpace> space_;
};

}  // namespace whittle
