#pragma once

#include <vector>

#include "boundary/radial_kernel.hpp"
#include "fem/coefficients.hpp"

namespace whittle {

struct PlacedFacet {
  Simplex simplex;
  Point normal;
};

/// The two boundary integrals whose ratio is twice the optimal beta.
struct BoundaryIntegrals {
  double flux = 0;    ///< Of F (theta n) . n'.
  double volume = 0;  ///< Of H (x - y) . n'.
};

/// A treecode: far clusters of facets are summed through their moments up to second order.
class FacetTree {
 public:
  explicit FacetTree(std::vector<PlacedFacet> facets);

  /// At the centroid of `target`. A cluster is far if its radius is below `opening` times its
  /// distance; the error goes with the cube of that.
  BoundaryIntegrals integrate(const RadialKernel& kernel, const PlacedFacet& target,
                              const Metric& metric, double opening) const;

 private:
  /// Of a weight w over a cluster: the integrals of w, w d and w d d', with d from the centre.
  struct Moments {
    double zeroth = 0;
    Point first{};
    Tensor second{};
    void add(double factor, const Moments& other);
  };

  /// Stored depth first, so that a cluster's first child follows it.
  struct Cluster {
    Point centre{};
    double radius = 0;      ///< Enlarged if the cluster is bent, since then its moments cancel.
    std::size_t facet = 0;  ///< Its first.
    std::size_t next = 0;   ///< The first cluster that is not a descendant.
  };

  struct Summary {
    std::array<Moments, 3> normal;  ///< Of each component of n'.
    Moments outward;                ///< Of d . n'.
  };

  void build(std::size_t first, std::size_t last);
  Summary summarise(std::size_t first, std::size_t last, const Point& centre) const;

  std::vector<PlacedFacet> facets_;
  std::vector<Cluster> clusters_;
  std::vector<Summary> summaries_;
};

}  // namespace whittle
