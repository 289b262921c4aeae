// What a tree of boundary facets knows of each group of them. All of it is made of sums and maxima,
// so ranks can each describe their own facets and merge the results.
#pragma once

#include <cstdint>

#include "mesh/geometry.hpp"

namespace whittle {

struct PlacedFacet {
  Simplex simplex;
  Point normal;
  double depth = 0;  ///< Of the domain behind it, once that is known.
};

/// Where some facets lie, and how they are to be halved.
struct Census {
  std::int64_t count = 0;
  double measure = 0;
  Point moment{};
  Box centroids;

  void add(const PlacedFacet& facet);
  void merge(const Census& other);

  /// Only facets that lie on each other cannot be told apart.
  bool can_be_halved() const;
  bool in_lower_half(const PlacedFacet& facet) const;
};

/// Of a weight w: the integrals of w times 1, x, y, z, xx, yy, zz, xy, xz and yz.
using ClusterMoments = std::array<double, 10>;
inline constexpr std::array involves_z{false, false, false, true, false,
                                       false, true,  false, true, true};

/// The moments of some facets about their centre.
struct Cluster {
  Cluster() = default;
  explicit Cluster(const Census& census)
      : centre((1 / census.measure) * census.moment), measure(census.measure) {}

  void add(const PlacedFacet& facet);
  void merge(const Cluster& other);

  /// After the last facet. A bent cluster counts as larger, since its moments cancel.
  void allow_for_bending();

  Point centre{};
  double radius = 0;
  std::array<ClusterMoments, 3> normal{};  ///< Of each component of the normal n.
  ClusterMoments outward{};                ///< Of n . (x, y, z).
  double measure = 0;
  double depth = 0;  ///< The mean of the facets'.
};

}  // namespace whittle
