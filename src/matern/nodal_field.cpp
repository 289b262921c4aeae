// Values that are some of the unknowns themselves.
#include "matern/exterior.hpp"
#include "matern/scaled_field.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

using Operator = UnscaledField::Operator;

class NodalField : public ScaledField {
 public:
  NodalField(UnscaledField& field, const std::vector<double>& scale, std::string prefix)
      : field_(field),
        prefix_(std::move(prefix)),
        scaled_{field.readout().rows, scale},
        unscaled_(scaled_),
        has_exterior_(any_rank(field.comm(), field.readout().size() < field.rows())) {
    for (double& factor : unscaled_.factors) factor = factor != 0 ? 1 / factor : 0;
  }

  const std::vector<std::int64_t>& noise_keys() const override { return field_.keys(); }

  void apply_covariance(ConstColumns input, Columns output) override {
    field_.apply(Operator::covariance, input, scaled_, output, scaled_);
  }

  void apply_precision(ConstColumns input, Columns output) override {
    apply_to_extended(Operator::precision, input, output, unscaled_);
  }

  void apply_square_root(ConstColumns input, Columns output) override {
    field_.apply(Operator::square_root, input, field_.free_rows(), output, scaled_);
  }

  void apply_square_root_transpose(ConstColumns input, Columns output) override {
    field_.apply(Operator::square_root_transpose, input, scaled_, output, field_.free_rows());
  }

  void apply_whitening(ConstColumns input, Columns output) override {
    apply_to_extended(Operator::whitening, input, output, field_.free_rows());
  }

  void apply_whitening_transpose(ConstColumns input, Columns output) override {
    if (!has_exterior_) {
      return field_.apply(Operator::whitening_transpose, input, field_.free_rows(), output,
                          unscaled_);
    }
    DenseMatrix store(input.rows, 1);
    const Columns whole = store.all();
    for (PetscInt column = 0; column < input.count; ++column) {
      field_.apply(Operator::whitening_transpose, input.slice(column, 1), whole);
      exterior().condense(whole);
      for (PetscInt i = 0; i < output.rows; ++i)
        output[column][i] = unscaled_.factors[i] * whole.data[unscaled_.rows[i]];
    }
  }

  void draw(std::uint64_t seed, std::uint64_t first, Columns output) override {
    field_.draw(seed, first, output, scaled_);
  }

 private:
  Exterior& exterior() {
    if (!exterior_) {
      const Phase phase("solver_set_up");
      exterior_ = std::make_unique<Exterior>(field_, prefix_ + "exterior_");
    }
    return *exterior_;
  }

  /// Applies an operator to G^-1 input, continued into the exterior.
  void apply_to_extended(Operator what, ConstColumns input, Columns output,
                         const Restriction& out) {
    if (!has_exterior_) return field_.apply(what, input, unscaled_, output, out);
    for (PetscInt column = 0; column < input.count; ++column) {
      DenseMatrix store(field_.rows(), 1);
      const Columns whole = store.all();
      for (PetscInt i = 0; i < input.rows; ++i)
        whole.data[unscaled_.rows[i]] = unscaled_.factors[i] * input[column][i];
      exterior().extend(whole);
      field_.apply(what, whole, field_.free_rows(), output.slice(column, 1), out);
    }
  }

  UnscaledField& field_;
  std::string prefix_;
  Restriction scaled_;    ///< By G.
  Restriction unscaled_;  ///< By its inverse, and by 0 at a fixed unknown.
  bool has_exterior_;
  std::unique_ptr<Exterior> exterior_;
};

}  // namespace

std::unique_ptr<ScaledField> make_nodal_field(UnscaledField& field,
                                              const std::vector<double>& scale,
                                              const std::string& prefix) {
  return std::make_unique<NodalField>(field, scale, prefix);
}

}  // namespace whittle
