#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "whittle/laplace.hpp"

namespace whittle {

/// One number's value at each step of a chain. Its statistics are NaN without enough values.
struct WHITTLE_API Trace {
  std::vector<double> values;  ///< In the order of the steps.

  /// The average of the values.
  double mean() const;

  /// The variance of the values.
  double variance() const;

  /// How many independent samples would give as good a mean, by Geyer's initial monotone sequence.
  /// Below about 100 it is itself unreliable. It is NaN if the values never change.
  double effective_sample_size() const;

  /// The standard error of mean(), from the effective sample size.
  double standard_error() const;
};

/// How a Chain starts, and what it records.
struct ChainOptions {
  /// A seed gives one chain on any number of ranks, but for rounding.
  std::uint64_t seed = 0;

  /// Steps that come first, tune the step size, and count in no statistic.
  std::int64_t burn_in = 1000;

  /// The weight of fresh noise in a proposal, in (0, 1]. If it is given, it is not tuned.
  std::optional<double> step_size = {};
  double target_acceptance = 0.25;  ///< The acceptance rate that the burn-in tunes towards.

  /// Numbers to trace, alike on every rank. It is called for each field that the chain moves to,
  /// straight after the misfit, so it may use the model's solution for that field.
  std::function<std::vector<double>(Vec field)> quantities = {};

  /// Null for the mean of the Gaussian that makes the proposals.
  Vec start = nullptr;

  /// Where to start in the seed's stream. To go on with a chain in another program, give its seed,
  /// field(), step_size() and position(), and no burn-in.
  std::uint64_t position = 0;
};

/// A Markov chain whose fields follow the posterior, and whose acceptance rate does not fall as the
/// mesh is refined. Each step takes one value of the misfit.
class WHITTLE_API Chain {
 public:
  /// Collective. Preconditioned Crank-Nicolson, whose proposals come from the prior.
  static Chain pcn(const Gaussian& prior, Misfit misfit, const ChainOptions& options = {});

  /// Collective. Proposals come from a Laplace approximation, which allows much longer steps where
  /// the data say much. The posterior is that of this misfit and the approximation's prior.
  static Chain generalised_pcn(const Laplace& laplace, Misfit misfit,
                               const ChainOptions& options = {});

  /// A chain can be moved, but not copied.
  Chain(Chain&& other) noexcept;
  Chain& operator=(Chain&& other) noexcept;  ///< Takes over the other chain.

  /// Frees its fields and its traces.
  ~Chain();

  /// Collective. Finishes the burn-in, and takes this many further steps. Two runs give what one
  /// run of their joint length gives, even if an exception ended the first.
  void run(std::int64_t steps);

  /// The steps so far. Like every statistic, it leaves out the burn-in.
  std::int64_t steps() const;

  /// The proposals at which the model failed.
  std::int64_t failures() const;

  /// The share of the proposals that were accepted.
  double acceptance_rate() const;

  /// The misfit's value at each step.
  const Trace& misfits() const;

  /// One for each of ChainOptions::quantities.
  const std::vector<Trace>& quantities() const;

  /// Collective. The pointwise mean of the fields so far.
  Handle<Vec> mean() const;

  /// Collective. The pointwise variance of the fields so far.
  Handle<Vec> variance() const;

  /// Collective. A copy of the latest field.
  Handle<Vec> field() const;

  /// The step size, as given or as tuned so far.
  double step_size() const;

  /// How far the chain has gone in its seed's stream; see ChainOptions::position.
  std::uint64_t position() const;

 private:
  struct State;
  explicit Chain(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

}  // namespace whittle
