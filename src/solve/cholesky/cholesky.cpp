#include "solve/cholesky/cholesky.hpp"

#include "algebra/sparse_matrix.hpp"
#include "petsc/objects.hpp"
#include "solve/cholesky/triangular.hpp"

namespace whittle {
namespace {

/// Calls `visit` with the row and the index of each entry up to the diagonal.
template <class Visit>
void for_lower_entries(const CompressedRows& matrix, const Visit& visit) {
  for (PetscInt row = 0; row < matrix.rows; ++row) {
    const PetscInt end = matrix.starts[row + 1];
    for (PetscInt at = matrix.starts[row]; at < end && matrix.columns[at] <= row; ++at)
      visit(row, at);
  }
}

std::vector<PetscInt> unpermuted_pattern(const Supernodes& factor) {
  std::vector<PetscInt> pattern;
  for (FactorIndex index = 0; index < factor.count(); ++index) {
    const Supernode node = factor[index];
    for (FactorIndex i = 0; i < node.height; ++i) {
      pattern.push_back(static_cast<PetscInt>(factor.original(node.rows[i])));
    }
  }
  return pattern;
}

}  // namespace

struct Cholesky::Analysis {
  Analysis(Mat stiffness_matrix, Mat mass_matrix, Ordering ordering)
      : stiffness(share(stiffness_matrix)),
        mass(share(mass_matrix)),
        supernodes(pattern_of(CompressedRows(stiffness)), ordering),
        unpermuted_rows(unpermuted_pattern(supernodes)) {
    const CompressedRows matrix(stiffness);
    places.reserve((matrix.starts[matrix.rows] + matrix.rows) / 2);
    for_lower_entries(matrix, [&](PetscInt row, PetscInt at) {
      const Supernodes::Place place = supernodes.place_of(row, matrix.columns[at]);
      const Supernode node = supernodes[place.supernode];
      places.push_back(node.panel_start + place.column * node.height + place.row);
    });
  }

  Handle<Mat> stiffness;
  Handle<Mat> mass;
  Supernodes supernodes;
  std::vector<PetscInt> unpermuted_rows;
  std::vector<FactorIndex> places;  ///< Of the matrices' lower entries, among the factor's values.
};

Cholesky::Cholesky(Mat stiffness, Mat mass, Ordering ordering)
    : analysis_(std::make_shared<Analysis>(stiffness, mass, ordering)),
      factor_({analysis_, &analysis_->supernodes}) {}

Cholesky::Cholesky(const Cholesky& analysed)
    : analysis_(analysed.analysis_), factor_({analysis_, &analysis_->supernodes}) {}

void Cholesky::factorise(double shift) {
  const CompressedRows stiffness(analysis_->stiffness);
  const CompressedRows mass(analysis_->mass);
  factor_.clear({1});
  auto place = analysis_->places.begin();
  for_lower_entries(stiffness, [&](PetscInt /*row*/, PetscInt at) {
    factor_.values()[*place++] = stiffness.values[at] + shift * mass.values[at];
  });
  if (!factor_.factorise())
    throw Error("the operator is singular in double precision; shorten the range");
}

void Cholesky::solve(Block& block) {
  solve_with_factor({analysis_->supernodes, analysis_->unpermuted_rows, factor_.values()}, block);
}

SelectedInverse Cholesky::selected_inverse(double shift) {
  factorise(shift);
  factor_.invert();
  return SelectedInverse(factor_);
}

}  // namespace whittle
