#pragma once

#include "mesh/subdivision.hpp"
#include "space/elements/continuous.hpp"

namespace whittle {

/// P2, on simplices with straight sides.
class QuadraticBasis : public ContinuousBasis {
 public:
  /// Collective.
  explicit QuadraticBasis(std::shared_ptr<const Mesh> coarse);

  Element element() const override { return Element::p2; }
  int nodes_per_cell_size() const override { return 2; }
  std::vector<double> values_at(const Location& location) const override;
  std::vector<double> integrals_over(std::size_t cell) const override;
  std::vector<double> read(const FieldReader& reader, const NamedField& field) const override;

 protected:
  const Mesh& nodes() const override { return subdivision_.mesh; }
  std::vector<PetscInt> local_nodes_of(std::size_t cell) const override;
  std::vector<PetscInt> local_nodes_of(const BoundaryFacet& facet) const override;
  std::vector<double> from_vertices(std::vector<double> values) const override;
  std::optional<std::array<double, 2>> mass_spectrum() const override;
  Matrices integrate(const Operator& form, const std::vector<double>& fixed) const override;
  std::unique_ptr<ContinuousBasis> on(std::shared_ptr<const Mesh> other) const override {
    return std::make_unique<QuadraticBasis>(std::move(other));
  }

 private:
  Subdivision subdivision_;
};

}  // namespace whittle
