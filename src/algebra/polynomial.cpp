#include "algebra/polynomial.hpp"

#include "algebra/sparse_matrix.hpp"
#include "algebra/wavefront.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

/// B, with its spectrum moved onto [-1, 1].
Handle<Mat> centred(Mat matrix, const std::vector<double>& inverse_root, const Interval& spectrum) {
  const Handle<Vec> factors = make_input_vector(matrix);
  set_values(factors, inverse_root);
  Handle<Mat> result;
  check(MatDuplicate(matrix, MAT_COPY_VALUES, result.put()));
  check(MatDiagonalScale(result, factors, factors));
  check(MatShift(result, -(spectrum.high + spectrum.low) / 2));
  check(MatScale(result, 2 / (spectrum.high - spectrum.low)));
  return result;
}

/// For a matrix of any type, on any ranks, by one product after another.
class PolynomialByProducts : public MatrixPolynomial {
 public:
  PolynomialByProducts(Mat matrix, const std::vector<double>& inverse_root,
                       const Interval& spectrum)
      : centred_(centred(matrix, inverse_root, spectrum)) {}

  void apply(const FactoredPolynomial& polynomial, Scaling before, Scaling after,
             Block& block) override {
    if (before != nullptr) block.scale_rows(*before);
    for (const auto& [linear, constant] : polynomial.factors) {
      centred_.multiply_add(block, linear, block, half_);
      centred_.multiply_add(half_, constant, block, block);
    }
    std::vector<double> factors = after != nullptr ? *after : std::vector(block.rows(), 1.0);
    for (double& factor : factors) factor *= polynomial.scale;
    block.scale_rows(factors);
  }

 private:
  SparseMatrix centred_;
  Block half_;  ///< (B + linear) block, on the way to a quadratic factor.
};

}  // namespace

std::unique_ptr<MatrixPolynomial> make_polynomial(Mat matrix,
                                                  const std::vector<double>& inverse_root,
                                                  const Interval& spectrum) {
  if (has_type(matrix, MATSEQAIJ))
    return std::make_unique<Wavefront>(matrix, inverse_root, spectrum);
  return std::make_unique<PolynomialByProducts>(matrix, inverse_root, spectrum);
}

}  // namespace whittle
