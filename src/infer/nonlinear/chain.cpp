// A proposal is m + sqrt(1 - b^2) (u - m) + b x, where m is the mean of a reference Gaussian and x
// is a deviation drawn from it. That leaves the reference invariant, so the acceptance depends only
// on the posterior's density against it, which has a limit as the mesh is refined. The reference is
// the prior (Cotter, Roberts, Stuart and White, 2013) or a Gaussian near the posterior (Pinski,
// Simpson, Stuart and Weber, 2015).
#include "whittle/chain.hpp"

#include <algorithm>
#include <cmath>

#include "infer/eigenpairs.hpp"
#include "infer/nonlinear/laplace_state.hpp"
#include "petsc/communication.hpp"
#include "support/hash.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

/// Stochastic approximation of the logarithm of the step size, averaged over the burn-in's second
/// half. It sees only whether a proposal was accepted, so rounding cannot change its course.
class StepSize {
 public:
  explicit StepSize(const ChainOptions& options)
      : value_(options.step_size.value_or(0.5)),
        target_(options.target_acceptance),
        lessons_(options.step_size ? 0 : options.burn_in) {}

  double value() const { return value_; }

  void learn(bool accepted) {
    if (learned_ == lessons_) return;
    const double gain = 2 / std::sqrt(10.0 + learned_++);
    value_ = std::min(1.0, value_ * std::exp(gain * ((accepted ? 1 : 0) - target_)));
    const std::int64_t averaged = learned_ - lessons_ / 2;
    if (averaged > 0) mean_logarithm_ += (std::log(value_) - mean_logarithm_) / averaged;
    if (learned_ == lessons_) value_ = std::exp(mean_logarithm_);
  }

 private:
  double value_;
  double target_;
  std::int64_t lessons_;
  std::int64_t learned_ = 0;
  double mean_logarithm_ = 0;
};

/// The random numbers of each step, as a function of the seed and the step's position.
class Randomness {
 public:
  /// The seed is scrambled because synthetic data often come from the same seed's samples.
  Randomness(const Gaussian& reference, std::uint64_t seed)
      : reference_(reference), seed_(scramble(~seed)) {}

  /// Collective.
  ConstColumns deviation(std::uint64_t position) {
    const std::uint64_t first = position - position % batch;
    if (first != first_) block_ = deviations(reference_, seed_, first, batch);
    first_ = first;
    return block_.all().slice(static_cast<PetscInt>(position - first), 1);
  }

  double uniform(std::uint64_t position) const {
    return std::ldexp((scramble(scramble(position) ^ seed_) >> 12) + 0.5, -52);
  }

 private:
  static constexpr PetscInt batch = 16;  ///< Samples are several times cheaper in a block.

  Gaussian reference_;
  std::uint64_t seed_;
  std::optional<std::uint64_t> first_;
  DenseMatrix block_;
};

/// Welford's running mean and sum of squares, for each entry.
struct RunningMoments {
  std::vector<double> mean;
  std::vector<double> squares;
  std::int64_t count = 0;

  void add(const std::vector<double>& values) {
    const double weight = 1.0 / ++count;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double change = values[i] - mean[i];
      mean[i] += weight * change;
      squares[i] += change * (values[i] - mean[i]);
    }
  }
};

/// A field that the chain is at, or may move to.
struct Candidate {
  DenseMatrix field;
  double misfit = 0;
  double potential = 0;  ///< The posterior's negative log-density against the reference.
  std::vector<double> quantities = {};
};

const ChainOptions& validated(const ChainOptions& options, const Misfit& misfit) {
  if (!misfit.value && !misfit.value_and_gradient)
    throw InputError("the misfit needs value or value_and_gradient");
  require_sign(options.burn_in, Sign::not_negative, "the burn-in");
  if (const double size = options.step_size.value_or(1); !(size > 0 && size <= 1))
    throw InputError("the step size must be above 0 and at most 1, not " + to_text(size));
  if (!(options.target_acceptance > 0 && options.target_acceptance < 1)) {
    throw InputError("the target acceptance must lie between 0 and 1, not " +
                     to_text(options.target_acceptance));
  }
  return options;
}

}  // namespace

struct Chain::State {
  State(const Gaussian& prior, const Gaussian& reference,
        std::shared_ptr<const Laplace::State> approximation, Misfit misfit,
        const ChainOptions& given)
      : options(validated(given, misfit)),
        problem(prior, std::move(misfit)),
        laplace(std::move(approximation)),
        centre(ReadAccess(reference.mean())),
        randomness(reference, options.seed),
        step_size(options),
        moments{std::vector(centre.size(), 0.0), std::vector(centre.size(), 0.0)} {
    current =
        evaluate(options.start != nullptr ? problem.admitted(options.start, "the start") : centre);
    if (!std::isfinite(current.misfit))
      throw InputError("the model fails, or the misfit is not finite, where the chain starts");
    measure(current);
    quantities.resize(reduce(problem.comm(), std::int64_t(current.quantities.size()), MPI_MAX));
    require_all_quantities(current);
  }

  Candidate evaluate(DenseMatrix field) {
    Candidate candidate{std::move(field)};
    candidate.potential = candidate.misfit = problem.value(candidate.field);
    if (laplace) {
      DenseMatrix deviation = candidate.field;
      add(-1, centre, deviation.all());
      candidate.potential += log_density_ratio(*laplace, deviation);
    }
    return candidate;
  }

  void measure(Candidate& candidate) {
    if (!options.quantities) return;
    problem.call(candidate.field,
                 [&](Vec field) { candidate.quantities = options.quantities(field); });
  }

  void require_all_quantities(const Candidate& candidate) const {
    if (options.quantities &&
        any_rank(problem.comm(), candidate.quantities.size() != quantities.size()))
      throw InputError("there must be as many quantities for every field, and on every rank");
  }

  DenseMatrix proposal() {
    const double fresh = step_size.value();
    const double kept = std::sqrt(1 - fresh * fresh);
    const ConstColumns noise = randomness.deviation(position());
    DenseMatrix field = centre;
    for (PetscInt i = 0; i < field.rows(); ++i)
      field(i, 0) += kept * (current.field(i, 0) - centre(i, 0)) + fresh * noise.data[i];
    return field;
  }

  /// Nothing changes until the user's functions have returned.
  void advance() {
    Candidate candidate = evaluate(proposal());
    const bool failed = !std::isfinite(candidate.misfit);
    bool accepted =
        std::log(randomness.uniform(position())) < current.potential - candidate.potential;
    broadcast(problem.comm(), accepted);
    if (accepted) {
      measure(candidate);
      require_all_quantities(candidate);
      current = std::move(candidate);
    }
    if (taken++ < options.burn_in) return step_size.learn(accepted);
    acceptances += accepted ? 1 : 0;
    failures += failed ? 1 : 0;
    moments.add(current.field.entries());
    misfits.values.push_back(current.misfit);
    for (std::size_t i = 0; i < quantities.size(); ++i)
      quantities[i].values.push_back(current.quantities[i]);
  }

  std::uint64_t position() const { return options.position + taken; }

  ChainOptions options;
  InverseProblem problem;
  std::shared_ptr<const Laplace::State> laplace;  ///< Null if the reference is the prior.
  DenseMatrix centre;
  Randomness randomness;
  StepSize step_size;
  RunningMoments moments;
  Candidate current;
  std::int64_t taken = 0;  ///< With the burn-in.
  std::int64_t acceptances = 0;
  std::int64_t failures = 0;
  Trace misfits;
  std::vector<Trace> quantities;
};

Chain Chain::pcn(const Gaussian& prior, Misfit misfit, const ChainOptions& options) {
  return Chain(std::make_unique<State>(prior, prior, nullptr, std::move(misfit), options));
}

Chain Chain::generalised_pcn(const Laplace& laplace, Misfit misfit, const ChainOptions& options) {
  const auto state = state_of(laplace);
  return Chain(std::make_unique<State>(state->prior, laplace, state, std::move(misfit), options));
}

Chain::Chain(std::unique_ptr<State> state) : state_(std::move(state)) {}
Chain::Chain(Chain&& other) noexcept = default;
Chain& Chain::operator=(Chain&& other) noexcept = default;
Chain::~Chain() = default;

void Chain::run(std::int64_t steps) {
  require_sign(steps, Sign::not_negative, "the number of steps");
  const std::int64_t goal = this->steps() + steps;
  while (state_->taken < state_->options.burn_in || this->steps() < goal) state_->advance();
  if (steps >= 100 && acceptance_rate() < 0.01) {
    warn(state_->problem.comm(),
         "the chain has accepted " + std::to_string(state_->acceptances) + " of " +
             std::to_string(goal) +
             " proposals, so its statistics mean little; it needs a smaller "
             "step size, or a longer burn-in to find one");
  }
}

std::int64_t Chain::steps() const {
  return state_->moments.count;
}

std::int64_t Chain::failures() const {
  return state_->failures;
}

double Chain::acceptance_rate() const {
  return steps() > 0 ? 1.0 * state_->acceptances / steps() : NAN;
}

const Trace& Chain::misfits() const {
  return state_->misfits;
}

const std::vector<Trace>& Chain::quantities() const {
  return state_->quantities;
}

Handle<Vec> Chain::mean() const {
  if (steps() < 1) throw InputError("the chain has no mean until it has run");
  return state_->problem.to_vector(as_column(state_->moments.mean));
}

Handle<Vec> Chain::variance() const {
  if (steps() < 2) throw InputError("the chain has no variance until it has run for two steps");
  Handle<Vec> variance = state_->problem.to_vector(as_column(state_->moments.squares));
  check(VecScale(variance, 1.0 / (steps() - 1)));
  return variance;
}

Handle<Vec> Chain::field() const {
  return state_->problem.to_vector(state_->current.field);
}

double Chain::step_size() const {
  return state_->step_size.value();
}

std::uint64_t Chain::position() const {
  return state_->position();
}

}  // namespace whittle
