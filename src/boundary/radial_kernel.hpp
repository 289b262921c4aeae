// Daon and Stadler's integrand F = Phi_1 Phi_p and its radial integrals, as tables. The distance z
// is in units of 1 / kappa.
#pragma once

#include <array>
#include <functional>
#include <vector>

namespace whittle {

/// A function of q = z^2, with its first two derivatives with respect to q.
struct Jet {
  double value;
  double first;
  double second;
};

/// Piecewise cubic in log q.
class RadialTable {
 public:
  /// Where a squared distance falls in every table.
  class Place {
   public:
    explicit Place(double squared_distance);

   private:
    friend class RadialTable;
    double squared_distance_;
    int interval_;
    double fraction_;
  };

  RadialTable() = default;
  explicit RadialTable(const std::function<double(double z)>& function);

  /// The integral from 0 of this function times z^power.
  RadialTable integral(int power) const;

  double at(double z) const { return (*this)(Place(z * z)); }

  double operator()(const Place& place) const {
    const auto& [a, b, c, d] = cubics_[place.interval_];
    const double s = place.fraction_;
    return a + s * (b + s * (c + s * d));
  }

  Jet jet(const Place& place) const {
    const auto& [a, b, c, d] = cubics_[place.interval_];
    const double s = place.fraction_;
    const double slope = per_unit * (b + s * (2 * c + 3 * s * d));
    const double curvature = per_unit * per_unit * (2 * c + 6 * s * d);
    const double inverse = 1 / place.squared_distance_;
    return {a + s * (b + s * (c + s * d)), slope * inverse,
            (curvature - slope) * inverse * inverse};
  }

 private:
  static constexpr double per_unit = 24;
  static constexpr double lowest = -92;  ///< log q, for z = 1e-20.
  static constexpr int intervals = 140 * 24;

  static double distance_at(int node);
  void interpolate(const std::vector<double>& values);

  std::vector<std::array<double, 4>> cubics_;
};

/// The Matérn correlation at distance z.
double matern_correlation(double nu, double z);

/// Phi_1 Phi_p, up to a constant factor.
RadialTable greens_product(int dimension, double nu);

struct RadialKernel {
  /// On a curved or periodic mesh the divergence theorem holds only locally, so the part of
  /// `volume` that does not decay is left out, and `missing_volume` stands for it.
  RadialKernel(int mesh_dimension, double nu, bool may_be_curved);

  int dimension;
  RadialTable product;
  RadialTable volume;            ///< H, with div(H(z) x) = F(z).
  RadialTable product_in_plane;  ///< The integrals of F z and H z, for triangles.
  RadialTable volume_in_plane;
  double half_space_volume = 0;  ///< The integral of F over a half-space.
  double missing_volume = 0;
};

}  // namespace whittle
