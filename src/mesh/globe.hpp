// The Earth as a sphere. A point "in degrees" is (longitude, latitude, 0), and a point "on the
// globe" is (x, y, z) in km from the centre, with the north pole along z.
#pragma once

#include <string>

#include "mesh/mesh.hpp"

namespace whittle {

inline constexpr double earth_radius = 6371;
inline constexpr double radians_per_degree = pi / 180;
inline constexpr double km_per_degree = earth_radius * radians_per_degree;

/// Two angles in degrees that differ by less than this are the same.
inline constexpr double same_angle = 1e-9;

Point on_globe(const Point& degrees);

/// The point of the globe that lies above or below this one.
inline Point raised_to_globe(const Point& point) {
  return earth_radius * unit(point);
}

/// The longitude is from -180 to 180. Coordinates of up to twelve decimals come back exactly from
/// on_globe(), even the longitude of a pole.
Point in_degrees(const Point& point);

/// The same angle, from -180 to 180.
inline double short_way(double degrees) {
  return std::remainder(degrees, 360.0);
}

inline bool is_pole(const Point& degrees) {
  return std::abs(degrees[1]) > 90 - same_angle;
}

/// Whether the point can be a longitude and a latitude.
bool are_degrees(const Point& point);

/// The InputError for a point that cannot. `source` says where it was found.
[[noreturn]] void refuse_degrees(const Point& point, const std::string& source);

/// As rows, the directions east, north and up at a point on the globe.
Tensor compass_at(const Point& point);

/// Collective. Whether the mesh is a curve or a surface with its vertices on the globe. The nodes
/// of quadratic elements lie a little below it.
bool lies_on_globe(const Mesh& mesh);

/// One turn of longitude, which gives each meridian one number.
struct Longitudes {
  /// From -180 or else from 0, if that holds both of these.
  static Longitudes holding(double least, double most);

  double wrapped(double longitude) const;

  /// A point on the globe, in degrees.
  Point of(const Point& point) const;

  double west = -180;
  bool includes_east = false;  ///< Whether the turn has its eastern end in place of its western.
};

/// Maps the globe, except for the point opposite the centre, to a plane in km. It keeps angles, so
/// triangles keep their shapes.
class Stereographic {
 public:
  explicit Stereographic(const Point& centre) : axes_(compass_at(centre)) {}

  Point to_plane(const Point& point) const;
  Point to_globe(const Point& in_plane) const;

  /// How many times longer lengths are in the plane than on the globe.
  static double magnification(const Point& in_plane) {
    return 1 + dot(in_plane, in_plane) / (4 * earth_radius * earth_radius);
  }

  /// As rows, the directions at a point on the globe that become the plane's axes.
  Tensor axes_at(const Point& point) const;

 private:
  Tensor axes_;
};

/// The whole globe, as an icosahedron with each edge divided so many times.
MeshData globe_mesh(PetscInt divisions);

/// The divisions that give edges of about this length.
PetscInt globe_divisions(double size);

}  // namespace whittle
