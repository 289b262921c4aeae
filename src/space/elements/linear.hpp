#pragma once

#include "space/elements/continuous.hpp"

namespace whittle {

/// P1, on simplices and on those that other cells are cut into.
class LinearBasis : public ContinuousBasis {
 public:
  /// Which pairs of vertices the matrices have an entry for, even if it is zero.
  enum class Pairs { in_simplices, in_given_cells };

  explicit LinearBasis(std::shared_ptr<const Mesh> mesh, Pairs pairs = Pairs::in_simplices)
      : ContinuousBasis(std::move(mesh)), pairs_(pairs) {}

  Element element() const override { return Element::p1; }
  std::vector<double> values_at(const Location& location) const override;
  std::vector<double> integrals_over(std::size_t cell) const override;
  std::optional<std::array<double, 2>> mass_spectrum() const override {
    return {{0.5, 1 + mesh().dimension / 2.0}};
  }

 protected:
  Matrices integrate(const Operator& form, const std::vector<double>& fixed) const override;
  std::unique_ptr<ContinuousBasis> on(std::shared_ptr<const Mesh> other) const override {
    return std::make_unique<LinearBasis>(std::move(other), pairs_);
  }

  /// The simplices that a given cell is cut into: the first, and one beyond the last.
  std::pair<std::size_t, std::size_t> simplices_of(std::size_t cell) const;

  void add_simplex(const Operator& form, std::size_t cell, Assembler& assembler) const;
  void add_facet(const Operator& form, std::size_t facet, Assembler& assembler) const;

 private:
  Pairs pairs_;
};

}  // namespace whittle
