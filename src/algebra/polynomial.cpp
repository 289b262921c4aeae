#include "algebra/polynomial.hpp"

#include "algebra/wavefront.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

/// For a matrix of any type, by PETSc's products.
class PolynomialByProducts : public MatrixPolynomial {
 public:
  PolynomialByProducts(Mat matrix, const std::vector<double>& inverse_root,
                       const Interval& spectrum)
      : value_(make_input_vector(matrix)) {
    set_values(value_, inverse_root);
    check(MatDuplicate(matrix, MAT_COPY_VALUES, centred_.put()));
    check(MatDiagonalScale(centred_, value_, value_));
    check(MatShift(centred_, -(spectrum.high + spectrum.low) / 2));
    check(MatScale(centred_, 2 / (spectrum.high - spectrum.low)));
  }

  void apply(const FactoredPolynomial& polynomial, Scaling before, Scaling after,
             Block& block) override {
    if (before != nullptr) block.scale_rows(*before);
    for (int column = 0; column < block.used(); ++column) {
      copy_out(block, column, value_);
      check(VecScale(value_, polynomial.scale));
      for (const auto& [linear, constant] : polynomial.factors) {
        check(MatMult(centred_, value_, half_));
        check(VecAXPY(half_, linear, value_));
        check(VecScale(value_, constant));
        check(MatMultAdd(centred_, half_, value_, value_));
      }
      copy_in(value_, block, column);
    }
    if (after != nullptr) block.scale_rows(*after);
  }

 private:
  Handle<Mat> centred_;  ///< B, with its spectrum moved onto [-1, 1].
  Handle<Vec> value_;
  Handle<Vec> half_ = duplicate(value_);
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
