#include "cli/commands.hpp"
#include "cli/fields.hpp"
#include "cli/point_data.hpp"
#include "io/forward_map.hpp"
#include "petsc/objects.hpp"
#include "whittle/inversion.hpp"

namespace whittle {

Action invert_command(Options& options) {
  const Names<Regularization> rules{{"fixed", Regularization::fixed},
                                    {"gcv", Regularization::gcv},
                                    {"discrepancy", Regularization::discrepancy}};
  const auto forward =
      options.text("forward", "MATRIX", "the forward map, in Matrix Market or PETSc binary format");
  const DataOptions data(options, false);
  const auto rule =
      options.choice("regularization", rules,
                     "how lambda is chosen (fixed if sigma or lambda is given, else gcv)");
  const auto lambda = options.real("lambda", "the prior's sigma is divided by this (1)");
  InversionOptions given;
  given.tolerance =
      options.real("tolerance", "of the mean, relative (1e-3)").value_or(given.tolerance);
  given.most_iterations =
      static_cast<PetscInt>(options.integer("iterations", 1, 100'000, "the most iterations (500)")
                                .value_or(given.most_iterations));
  given.least_rank = static_cast<PetscInt>(
      options.integer("rank", 0, 100'000, "the fewest vectors for the variance (100)")
          .value_or(given.least_rank));

  return [=](Run& run, Progress& progress) {
    if (!forward || !data.noise)
      throw InputError("invert needs -forward MATRIX, -data FILE and -noise SD");
    if (lambda && rule.value_or(Regularization::fixed) != Regularization::fixed)
      throw InputError("-lambda is for -regularization fixed");
    InversionOptions wanted = given;
    wanted.lambda = lambda.value_or(1);
    wanted.regularization = rule.value_or(
        lambda || run.parameters().sigma.given() ? Regularization::fixed : Regularization::gcv);
    run.protect(*forward);
    const Measurements measurements = data.read(run, false);
    run.expect_samples(400);
    const Handle<Mat> map =
        read_forward(run.comm(), run.domain().file_order(), *forward, measurements);
    const Prior& prior = run.prior();
    progress.show("inverting");
    const Phase phase("inversion");
    const Inversion result =
        invert(prior, observations_of(map, measurements.complete, data), wanted);

    run.begin_fields({{"mean", "sd"}});
    run.add_fields(ReadAccess(result.mean));
    run.add_fields(as_column(deviations_of(values_of(result.variance))));
    run.report("observations", std::int64_t{count_of(measurements.complete)});
    run.report("regularization", name_of(wanted.regularization, rules));
    run.report("lambda", result.lambda);
    run.report("misfit", result.misfit);
    run.report("iterations", std::int64_t{result.iterations});
    run.report("rank", std::int64_t{result.rank});
  };
}

}  // namespace whittle
