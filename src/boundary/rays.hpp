// Where straight lines leave the domain. Each goes to the ranks whose branches lie in its way, so
// that the facets stay where they are.
#pragma once

#include <vector>

#include "boundary/facet_tree.hpp"

namespace whittle {

struct Ray {
  Point origin;
  Point direction;  ///< Of unit length.
  Point side;       ///< On a mesh of triangles, the other direction in the plane of its cell.
  double start;     ///< Nearer facets do not count. The far side of a crack is at no distance.
  double length;
};

struct RayExit {
  double distance;
  Point normal{};  ///< Of the facet there; zero if the ray is inside for its whole length.
};

class RayCaster {
 public:
  /// Collective. A curved surface falls away from a ray, which then meets the edges that pass a
  /// little above or below it.
  RayCaster(MPI_Comm comm, const std::vector<PlacedFacet>& facets, bool on_surface);

  /// Collective.
  std::vector<RayExit> first_exits(const std::vector<Ray>& rays) const;

 private:
  /// Of one of this rank's nodes. A ray misses a box far more often than a cluster's ball.
  struct Bounds {
    Box box;
    std::size_t descendants = 0;
  };

  RayExit trace_here(const Ray& ray) const;

  MPI_Comm comm_;
  FacetTree tree_;
  std::vector<Bounds> bounds_;
  double slope_;
};

}  // namespace whittle
