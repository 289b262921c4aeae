// Daon and Stadler's integrand F = Phi_1 Phi_p and its radial integrals, as tables. The distance z
// is in units of 1 / kappa.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <vector>

namespace whittle {

/// A function of q = z^2, with its first two derivatives with respect to q.
template <class Number>
struct JetOf {
  Number value;
  Number first;
  Number second;
};
using Jet = JetOf<double>;

/// Piecewise cubic in log q.
class RadialTable {
 public:
  /// Where a squared distance falls in every table.
  class Place {
   public:
    explicit Place(double squared_distance) {
      double position = std::log(squared_distance);
      to_position(position);
      interval_ = static_cast<int>(position);
      fraction_ = position - interval_;
    }

   private:
    friend class RadialTable;
    int interval_;
    double fraction_;
  };

  /// Turns log q into an interval's index plus a fraction of it. It may be a whole register.
  template <class Number>
  static void to_position(Number& value) {
    const Number last = Number{} + (intervals - 1);
    value = (value - lowest) * per_unit;
    value = value > 0 ? value : Number{};
    value = value < last ? value : last;
  }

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

  const std::array<double, 4>& cubic_in(int interval) const { return cubics_[interval]; }

  /// From a place's cubic and fraction, and 1 / q. The numbers may be whole registers.
  template <class Number>
  static JetOf<Number> jet_of(const std::array<Number, 4>& cubic, const Number& s,
                              const Number& inverse) {
    const auto& [a, b, c, d] = cubic;
    const Number slope = per_unit * (b + s * (2 * c + 3 * s * d));
    const Number curvature = per_unit * per_unit * (2 * c + 6 * s * d);
    return {a + s * (b + s * (c + s * d)), slope * inverse,
            (curvature - slope) * inverse * inverse};
  }

  Jet jet(double squared_distance) const {
    const Place place(squared_distance);
    return jet_of(cubic_in(place.interval_), place.fraction_, 1 / squared_distance);
  }

 private:
  static constexpr double per_unit = 24;
  static constexpr double lowest = -92;  ///< log q, for z = 1e-20.
  static constexpr int intervals = 140 * 24;

  static double distance_at(int node);
  void interpolate(const std::vector<double>& values);

  std::vector<std::array<double, 4>> cubics_;
};

/// Phi_1 Phi_p, up to a constant factor.
RadialTable greens_product(int dimension, double nu);

struct RadialKernel {
  /// On a curved or periodic mesh the divergence theorem holds only locally, so the part of
  /// `volume` that does not decay is left out, and `missing_volume` stands for it.
  RadialKernel(int mesh_dimension, double nu, bool may_be_curved);

  int dimension;
  bool is_planar;  ///< The mesh lies in the plane z = 0.
  RadialTable product;
  RadialTable volume;            ///< H, with div(H(z) x) = F(z).
  RadialTable product_on_line;   ///< The integral of F, for segments.
  RadialTable product_in_plane;  ///< The integrals of F z and H z, for triangles.
  RadialTable volume_in_plane;
  double half_space_volume = 0;  ///< The integral of F over a half-space.
  double missing_volume = 0;
};

}  // namespace whittle
