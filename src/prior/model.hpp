#pragma once

#include <memory>

#include "prior/exterior.hpp"
#include "prior/stored.hpp"
#include "prior/variance/variance.hpp"

namespace whittle {

/// What a Prior and its matrices share. Each costly stage runs when it is first needed, so that a
/// caller can check the rest of its input in between. All is collective.
class PriorModel {
 public:
  /// The options have been read into the parameters already; `prefix` ends in "prior_".
  PriorModel(DM dm, PriorParameters parameters, std::string prefix,
             std::shared_ptr<Timings> timings);
  PriorModel(const PriorModel&) = delete;
  PriorModel& operator=(const PriorModel&) = delete;
  ~PriorModel() = default;

  const PriorParameters& parameters() const { return parameters_; }
  const Problem& problem() const { return *problem_; }
  const Mesh& mesh() const { return problem_->shown(); }
  bool normalised() const { return normalised_; }

  const RobinBoundary& boundary();
  UnscaledField& field();
  Mat mass();

  /// Normalises, and saves if that was asked for.
  void set_up();

  /// For a caller whose further work may fail: the saved file appears only when it is released.
  void hold_saved_file() { holds_saved_file_ = true; }
  void release_saved_file();

  std::vector<double> variance();
  double total_variance();
  void apply_covariance(ConstColumns input, Columns output);
  void apply_precision(ConstColumns input, Columns output);
  void apply_square_root(ConstColumns input, Columns output);
  void apply_square_root_transpose(ConstColumns input, Columns output);
  void apply_whitening(ConstColumns input, Columns output);
  void apply_whitening_transpose(ConstColumns input, Columns output);
  /// A^-power on nodal values; see Prior::inverse_operator_power().
  void apply_inverse_power(double power, bool transposed, ConstColumns input, Columns output);
  void draw(std::uint64_t seed, std::uint64_t first, Columns output);

  /// What has run so far; null for a stage that has not.
  UnscaledField* field_so_far() { return field_.get(); }
  const Variance* variance_so_far() const { return variance_ ? &*variance_ : nullptr; }

 private:
  PencilSolverSettings solver_settings() const;
  const std::vector<double>& unscaled_variance();
  std::vector<double> find_scale();
  Exterior& exterior();

  /// Applies an operator to G^-1 input, continued into the exterior.
  void apply_to_extended(UnscaledField::Operator what, ConstColumns input, Columns output,
                         const Restriction& out);

  PriorParameters parameters_;
  std::string prefix_;
  std::shared_ptr<Timings> timings_;
  bool normalised_;
  std::unique_ptr<OutputFile> save_file_;
  bool holds_saved_file_ = false;
  std::optional<Problem> problem_;
  std::optional<Fingerprint> fingerprint_;
  std::optional<std::vector<double>> loaded_scale_;
  bool boundary_is_complete_ = false;
  std::unique_ptr<UnscaledField> field_;
  std::optional<Variance> variance_;
  bool is_set_up_ = false;
  Restriction scaled_;    ///< By G.
  Restriction unscaled_;  ///< By its inverse, and by 0 at a Dirichlet vertex.
  std::unique_ptr<Exterior> exterior_;
  Handle<Mat> shown_mass_;
};

}  // namespace whittle
