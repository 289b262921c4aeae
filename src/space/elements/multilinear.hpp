#pragma once

#include "space/elements/linear.hpp"

namespace whittle {

/// Q1 on quadrilaterals and hexahedra, and P1 on any simplices among them, as in an exterior.
class MultilinearBasis : public LinearBasis {
 public:
  /// Collective.
  explicit MultilinearBasis(std::shared_ptr<const Mesh> cells);

  /// Collective. Whether a mesh has quadrilaterals or hexahedra, and no pyramids or prisms.
  static bool suits(const Mesh& mesh);

  Element element() const override { return Element::q1; }
  std::vector<double> values_at(const Location& location) const override;
  std::vector<double> integrals_over(std::size_t cell) const override;

 protected:
  std::optional<std::array<double, 2>> mass_spectrum() const override;
  Matrices integrate(const Operator& form, const std::vector<double>& fixed) const override;
  std::unique_ptr<ContinuousBasis> on(std::shared_ptr<const Mesh> other) const override {
    return std::make_unique<MultilinearBasis>(std::move(other));
  }

 private:
  bool is_simplex(std::size_t cell) const {
    return corner_count(mesh().given(cell)) == mesh().corners_per_cell();
  }
  void add_tensor_cell(const Operator& form, std::size_t cell, Assembler& assembler) const;
  void add_face(const Operator& form, std::size_t facet, Assembler& assembler) const;

  bool is_affine_ = true;
};

}  // namespace whittle
