#pragma once

#include <cstdint>

#include "space/basis.hpp"

namespace whittle {

/// P0: the field's value at the mean of each given cell's corners. The equation is solved with
/// linear elements. A cell's value is the mean of its corners', plus independent noise with the
/// variance that this interpolation misses in a Matérn field.
class CellBasis : public Basis {
 public:
  /// Collective.
  explicit CellBasis(std::shared_ptr<const Mesh> cells);

  Element element() const override { return Element::p0; }
  PetscInt size() const override { return static_cast<PetscInt>(measures_.size()); }
  std::vector<Point> points() const override;
  std::vector<std::int64_t> keys() const override;
  std::vector<PetscInt> nodes_of(std::size_t cell) const override {
    return {first_ + static_cast<PetscInt>(cell)};
  }
  std::vector<double> values_at(const Location& /*location*/) const override { return {1}; }
  std::vector<double> integrals_over(std::size_t cell) const override { return {measures_[cell]}; }
  std::vector<PetscInt> rows_on(const std::vector<bool>& simplices) const override;
  std::vector<double> from_simplices(const std::vector<double>& values) const override;
  std::vector<double> read(const FieldReader& reader, const NamedField& field) const override;
  MeshValues on_mesh(std::vector<double> values) const override;
  Handle<Mat> mass() const override;
  DiscreteEquation discretise(const Equation& equation) const override;

 private:
  std::vector<double> residual_variances(const Equation& equation) const;

  std::vector<double> measures_;
  PetscInt first_;
};

}  // namespace whittle
