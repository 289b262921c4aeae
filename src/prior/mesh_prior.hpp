#pragma once

#include <memory>
#include <optional>

#include "boundary/extension.hpp"
#include "prior/matern.hpp"
#include "space/function_space.hpp"

namespace whittle {

/// The parameters evaluated on a space: all that defines a prior, before any heavy work.
class MeshPrior {
 public:
  /// Collective. `option_prefix` is what the names of the parameters' options start with.
  MeshPrior(const FunctionSpace& space, const PriorParameters& parameters,
            const std::string& option_prefix, ThinParts thin_parts);

  /// That the equation is solved on.
  const Mesh& mesh() const { return *mesh_; }

  /// What the field lives on: that mesh less any exterior.
  const Basis& domain() const { return *domain_.basis; }
  bool has_exterior() const { return mesh_ != domain().shared_mesh(); }

  /// Of the prior's vectors, and which of this rank's entries of the space's they hold.
  const std::shared_ptr<const VectorLayout>& layout() const { return domain_.layout; }
  const std::vector<PetscInt>& entries() const { return domain_.entries; }

  /// Whether each of this rank's nodes of the domain is constrained.
  std::vector<bool> constraints() const;

  /// Collective. From a value on each simplex of mesh(), one at each of this rank's nodes of the
  /// domain.
  std::vector<double> at_nodes(const std::function<double(std::size_t simplex)>& value) const;

  /// Collective. Fills in beta where it is to be computed.
  void complete_boundary(const PriorParameters& parameters);

  /// Collective. Options under the prefix choose the types of matrix and vector.
  DiscreteEquation discretise(const std::string& prefix) const;

 private:
  struct Domain {
    std::shared_ptr<const Basis> basis;
    std::shared_ptr<const VectorLayout> layout;
    std::vector<PetscInt> rows;  ///< Its nodes among the space's.
    std::vector<PetscInt> entries;
  };

  static Domain domain_of(const FunctionSpace& space, const PriorParameters& parameters);
  void read_nodal_values(const FunctionSpace& space, const PriorParameters& parameters,
                         const std::string& option_prefix);
  void warn_if_unresolved() const;
  void add_exterior(const FunctionSpace& space, std::optional<double> range, ThinParts thin_parts);

  std::shared_ptr<const Basis> basis_;
  std::vector<PetscInt> constrained_;
  Domain domain_;
  std::shared_ptr<const Mesh> mesh_;

 public:
  Matern matern;  ///< With coefficients for the cells of mesh().
  RobinBoundary boundary;
  bool has_former_default = false;  ///< It was loaded with the optimal beta for the limited one.
  std::vector<double> given_beta;   ///< As before complete_boundary().
  bool normalised;

  /// For each of this rank's nodes of the domain.
  std::vector<double> mean;
  std::vector<double> sigma;
  std::vector<double> free_scale;  ///< The factor that would give that sigma without a boundary.
};

}  // namespace whittle
