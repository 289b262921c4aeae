#include "cli/commands.hpp"
#include "cli/point_data.hpp"
#include "io/files.hpp"
#include "io/matrix_file.hpp"
#include "mesh/file_order.hpp"
#include "whittle/inversion.hpp"

namespace whittle {
namespace {

/// The file has a column for each vertex in the mesh file's order, and a row for each row of the
/// data.
Handle<Mat> read_forward(const Mesh& mesh, const std::string& path, const Measurements& data) {
  const std::vector<PetscInt>& all = mesh.global_indices();
  const std::vector<PetscInt> indices =
      FileOrder(mesh).gather(std::vector(all.begin(), all.begin() + mesh.owned_count()));
  MatrixEntries kept;
  on_first_rank(mesh.comm(), [&] {
    const MatrixFile file = read_matrix(path);
    if (file.columns != count_of(indices) || file.rows != static_cast<std::int64_t>(data.rows)) {
      throw InputError("the matrix " + quote_path(path) + " is " + std::to_string(file.rows) +
                       " by " + std::to_string(file.columns) + ", but there are " +
                       std::to_string(data.rows) + " rows of data and " +
                       std::to_string(indices.size()) + " vertices");
    }
    std::vector<PetscInt> new_rows(data.rows, -1);
    for (PetscInt row = 0; row < count_of(data.complete); ++row)
      new_rows[data.complete[row].row] = row;
    const auto& [rows, columns, values] = file.entries;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (new_rows[rows[i]] >= 0) kept.add(new_rows[rows[i]], indices[columns[i]], values[i]);
    }
  });
  return make_sparse(mesh.comm(), count_of(data.complete), mesh.owned_count(), std::move(kept));
}

}  // namespace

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
    const Measurements measurements = data.read(run, 0);
    run.expect_samples(400);
    const Handle<Mat> map = read_forward(run.mesh(), *forward, measurements);
    const Prior& prior = run.prior();
    progress.show("inverting");
    const Phase phase(run.timings(), "inversion");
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
