#pragma once

#include <optional>
#include <string>
#include <vector>

#include "prior/mesh_prior.hpp"

namespace whittle {

/// This rank's nodes of a prior's domain, with lengths in units of the prior's local range.
class NodeGeometry {
 public:
  /// Collective.
  explicit NodeGeometry(const MeshPrior& prior);

  /// A node with what is needed to measure from it, for sending to other ranks.
  struct Place {
    Point point;
    Tensor to_ranges;
    double range;
    double cell_size;  ///< In ranges, along the coarsest axis.
  };

  PetscInt size() const { return count_of(points_); }
  Place place(PetscInt node) const;
  const Point& point(PetscInt node) const { return points_[node]; }
  bool touches_boundary(PetscInt node) const { return boundary_share_[node] > 0; }

  /// Along a straight line to the nearest periodic image, with the coefficients at `from`.
  double distance(const Place& from, const Point& to) const;

  /// Collective. Each place's distance from the boundary, which is infinite if there is none.
  std::vector<double> depths(const std::vector<Place>& places) const;

  /// The names of the directions in which cells are measured, and each node's cell sizes in them.
  const std::vector<std::string>& directions() const { return directions_; }
  const std::vector<double>& cell_sizes(std::size_t direction) const { return sizes_[direction]; }

  /// Why the Matérn formula does not give this prior's correlation, if it does not.
  const std::optional<std::string>& obstacle() const { return obstacle_; }

  /// Whether the mesh is a line or a surface that is not parallel to the axes.
  bool may_be_curved() const { return may_be_curved_; }

 private:
  void read_coefficients(const MeshPrior& prior);
  void measure_cells(const MeshPrior& prior);
  void find_boundary(const Basis& domain);
  void find_periods(const Mesh& mesh);

  MPI_Comm comm_;
  std::vector<Point> points_;
  PerCell<Tensor> to_ranges_{identity_tensor};  ///< For each node, as the next is.
  PerCell<double> ranges_{1.0};
  std::vector<std::string> directions_;
  std::vector<std::vector<double>> sizes_;
  std::vector<double> boundary_share_;
  std::vector<Point> facet_centres_;
  std::vector<Point> periods_;
  std::optional<std::string> obstacle_;
  bool may_be_curved_ = false;
};

}  // namespace whittle
