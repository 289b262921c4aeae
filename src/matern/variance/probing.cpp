// The variance is the mean square of the response u = S z to noise z. Three things make few probes
// z enough; docs/mathematics.md derives them.
// - Unknowns that are near each other get orthogonal sequences of signs.
// - A coarse model's response c to the same probes has a known variance, and much of u's error.
// - The error that is left is about 2 (S - S_c) w, where w is the known error of the mean of z c.
//
// Two independent streams of probes measure the estimate's error by their difference.
#include "matern/variance/probing.hpp"

#include "algebra/products.hpp"
#include "matern/variance/coarse_model.hpp"
#include "matern/variance/colouring.hpp"
#include "matern/variance/spot_check.hpp"
#include "petsc/objects.hpp"

namespace whittle {
namespace {

constexpr int stream_count = 2;

/// Unknowns that are numbered together are often near each other.
std::vector<int> colours_by_key(const UnscaledField& field) {
  std::vector<int> colours;
  for (const std::int64_t key : field.keys())
    colours.push_back(static_cast<int>(key % (1 << colour_bits)));
  return colours;
}

class Prober {
 public:
  Prober(UnscaledField& field, double tolerance)
      : field_(field),
        batch_(field.batch_size()),
        noise_(field.rows(), std::max<PetscInt>(batch_, stream_count)),
        responses_(noise_.rows(), noise_.columns()) {
    const bool has_points = field.discretisation().space_dimension > 0;
    colours_ = has_points ? colour_points(points_of(field)) : colours_by_key(field);
    if (has_points) coarse_.emplace(field, tolerance);
    for (Sums& sums : sums_) {
      sums.squares.resize(field.readout().size());
      sums.coarse_squares.resize(field.rows());
      sums.coarse_with_noise.resize(field.rows());
    }
  }

  /// Until each stream has had this many.
  void probe(std::int64_t goal) {
    for (int stream = 0; stream < stream_count; ++stream) {
      for (std::int64_t first = done_; first < goal; first += batch_)
        add_batch(stream, first,
                  static_cast<PetscInt>(std::min<std::int64_t>(batch_, goal - first)));
    }
    done_ = goal;
  }

  /// At the values, with a column for each stream. It takes a solve for each.
  DenseMatrix estimates() {
    const double share = 1 / static_cast<double>(done_);
    DenseMatrix result = applied(field_.readout_matrix(), corrections(share));
    for (int stream = 0; stream < stream_count; ++stream)
      add(share, as_column(sums_[stream].squares), result.all().slice(stream, 1));
    return result;
  }

 private:
  struct Sums {
    std::vector<double> squares;  ///< At the values. The others are at the unknowns.
    std::vector<double> coarse_squares;
    std::vector<double> coarse_with_noise;
  };

  /// The first 2^k probes leave only the terms between unknowns whose colours agree in k bits.
  /// After a whole round of colours, the signs are drawn afresh.
  void fill_with_probes(int stream, std::int64_t first, Columns probes) const {
    for (PetscInt row = 0; row < probes.rows; ++row) {
      double sign = 0;
      for (PetscInt column = 0; column < probes.count; ++column) {
        const std::int64_t probe = first + column;
        if (column == 0 || probe % (1 << colour_bits) == 0)
          sign = random_sign(field_.keys()[row], stream + stream_count * (probe >> colour_bits));
        probes[column][row] = sign * (1 - 2 * __builtin_parityll(probe & colours_[row]));
      }
    }
  }

  void add_batch(int stream, std::int64_t first, PetscInt count) {
    Sums& sums = sums_[stream];
    const Columns noise = noise_.first(count);
    const Columns responses = responses_.first(count);
    fill_with_probes(stream, first, noise);
    field_.apply(UnscaledField::Operator::square_root, noise, responses);
    add_squared_values(responses, sums.squares);
    if (!coarse_) return;
    coarse_->respond(noise, responses);
    add_products(1, responses, responses, sums.coarse_squares);
    add_products(1, noise, responses, sums.coarse_with_noise);
  }

  void add_squared_values(ConstColumns fields, std::vector<double>& sums) {
    const Readout& readout = field_.readout();
    if (readout.interpolates()) {
      const DenseMatrix values = applied(readout.interpolation, fields);
      return add_products(1, values, values, sums);
    }
    std::vector<double> at_rows(fields.rows, 0.0);
    add_products(1, fields, fields, at_rows);
    for (std::size_t value = 0; value < sums.size(); ++value)
      sums[value] += at_rows[readout.rows[value]];
  }

  /// At the unknowns. They have mean zero, whatever the coarse model is worth.
  DenseMatrix corrections(double share) {
    DenseMatrix result(field_.rows(), stream_count);
    if (!coarse_) return result;
    DenseMatrix errors = result;
    for (int stream = 0; stream < stream_count; ++stream) {
      add(-share, as_column(sums_[stream].coarse_squares), result.all().slice(stream, 1));
      add(share, as_column(sums_[stream].coarse_with_noise), errors.all().slice(stream, 1));
    }
    add_to_each(1, as_column(coarse_->variance()), result.all());
    add_to_each(-1, as_column(coarse_->noise_covariance()), errors.all());
    const Columns responses = responses_.first(stream_count);
    field_.apply(UnscaledField::Operator::square_root, errors, responses);
    add(-2, responses, result.all());
    coarse_->respond(errors, responses);
    add(2, responses, result.all());
    return result;
  }

  UnscaledField& field_;
  PetscInt batch_;
  DenseMatrix noise_;
  DenseMatrix responses_;
  std::vector<int> colours_;
  std::optional<CoarseModel> coarse_;
  std::array<Sums, stream_count> sums_;
  std::int64_t done_ = 0;
};

/// Half the difference of two independent estimates is distributed as the error of their mean.
Variance combined(const UnscaledField& field, const DenseMatrix& estimates) {
  Variance variance{std::vector<double>(estimates.rows()), VarianceMethod::stochastic};
  std::array<double, 2> squares_and_count{};
  double largest = 0;
  for (PetscInt value = 0; value < estimates.rows(); ++value) {
    if (!field.varies(value)) continue;
    const double mean = variance.values[value] = (estimates(value, 0) + estimates(value, 1)) / 2;
    const double error = mean > 0 ? std::abs(estimates(value, 0) / mean - 1) : 1;
    squares_and_count[0] += error * error;
    squares_and_count[1] += 1;
    largest = std::max(largest, error);
  }
  reduce_each(field.comm(), squares_and_count, MPI_SUM);
  variance.error = std::sqrt(squares_and_count[0] / std::max(squares_and_count[1], 1.0));
  variance.largest_error = reduce(field.comm(), largest, MPI_MAX);
  return variance;
}

}  // namespace

Variance variance_by_probing(UnscaledField& field, double tolerance, std::int64_t most_solves) {
  constexpr std::int64_t fewest_probes = 32;
  constexpr double usual_solves = 260;
  constexpr double safety = 1.05;  // The measured error is itself uncertain.
  field.solver().expect(usual_solves);
  // The solves are the one part that depends on the partition, so they are far more accurate.
  const double accuracy = std::min(tolerance, 0.01);
  const Powers::Roughly roughly(field.solver().solving(),
                                {5e-5 * accuracy, 1e-2 * accuracy, 5e-2 * accuracy});
  const double moments_error = 1e-2 * accuracy;
  Prober prober(field, moments_error);
  double hopeful_goal = fewest_probes;
  std::int64_t further_solves = stream_count;
  for (std::int64_t goal = 1;; goal *= 2) {
    const bool is_last = stream_count * 2 * goal + further_solves > most_solves;
    if (static_cast<double>(goal) < hopeful_goal && !is_last) continue;
    prober.probe(goal);
    Variance variance = combined(field, prober.estimates());
    variance.error = std::hypot(variance.error, moments_error);  // Both streams share that.
    if (is_last || safety * variance.error <= tolerance) return variance;
    // Doubling the probes seldom does better than to halve the error.
    hopeful_goal = 0.75 * static_cast<double>(goal) * variance.error / tolerance;
    further_solves += stream_count;
    if (stream_count * 2 * goal + further_solves > most_solves) return variance;
  }
}

}  // namespace whittle
