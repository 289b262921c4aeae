#pragma once

#include <optional>

#include "petsc/phase.hpp"
#include "prior/matern.hpp"
#include "space/assembly.hpp"

namespace whittle {

/// The parameters evaluated on a mesh: all that defines a prior, before any heavy work.
class Problem {
 public:
  /// Collective. `option_prefix` is what the names of the parameters' options start with.
  Problem(DM dm, const PriorParameters& parameters, const std::string& option_prefix,
          Timings& timings);

  /// The mesh that the field lives on: `mesh` less any exterior.
  const Mesh& shown() const { return shown_ ? *shown_ : mesh; }
  bool has_exterior() const { return shown_.has_value(); }

 private:
  std::optional<Mesh> shown_;

 public:
  Mesh mesh;  ///< That the equations are solved on.
  std::vector<PetscInt> shown_rows;
  Matern matern;  ///< With coefficients for the cells of `mesh`.
  RobinBoundary boundary;

  /// For each of this rank's shown vertices.
  std::vector<double> mean;
  std::vector<double> sigma;
  std::vector<double> free_scale;  ///< The factor that would give that sigma without a boundary.

 private:
  const Box& choose_shown(DM dm, const std::string& inner);
  void read_vertex_values(DM dm, const PriorParameters& parameters,
                          const std::string& option_prefix);
  void warn_if_unresolved() const;
  void add_exterior(std::optional<double> range);
};

/// Collective. The mesh that a prior with these parameters would show.
Mesh field_mesh(DM dm, const PriorParameters& parameters);

}  // namespace whittle
