#pragma once

#include <optional>
#include <string>

#include "io/geographic_mesh.hpp"
#include "io/outline/region.hpp"

namespace whittle {

/// What polygons in degrees cover on the globe. A side is straight in longitude and latitude, and
/// goes the short way round. A ring that circles the axis encloses the nearer pole.
class GlobeOutline {
 public:
  /// `source` names the polygons in messages.
  GlobeOutline(Polygons polygons, const std::string& source);

  /// Of the box around it in space, in km.
  double diagonal() const { return diagonal_; }

  /// Whether it has no boundary.
  bool is_whole_globe() const { return !projection_; }

  /// In a stereographic plane, with no side longer than this on the globe. The whole globe has one
  /// part and no loops.
  PlaneRegion region(double size) const;

  /// Of such a region, on the globe.
  double area(const PlaneRegion& region) const;

  /// Triangles of about this size that fill such a region, each split so many times.
  GeographicMesh mesh(const PlaneRegion& region, double size, int refinements) const;

 private:
  Polygons polygons_;
  Longitudes longitudes_;
  std::optional<Stereographic> projection_;
  double diagonal_ = 0;
};

}  // namespace whittle
