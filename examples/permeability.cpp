// A nonlinear inverse problem to copy from: the log-permeability of an aquifer, from 36 measured
// pressures. It checks the derivatives, finds the Laplace approximation, and runs two chains.
// Try: mpiexec -n 2 build/examples/example_permeability -cells 32 -steps 2000 -o fields.csv
// examples/permeability.py draws the fields.
#include <whittle/whittle.hpp>

#include <cmath>
#include <random>
#include <string>

#include "aquifer.hpp"
#include "example.hpp"

namespace {

using example::Aquifer;
using example::require;
using whittle::Handle;

/// The negative log-likelihood of pressures with Gaussian noise, with a Gauss-Newton Hessian.
class Pressures {
 public:
  /// With made-up data.
  Pressures(DM dm, Aquifer& aquifer, Vec truth)
      : aquifer_(aquifer), sensors_(whittle::point_values(dm, example::sensor_grid(6, 6))) {
    require(MatCreateVecs(sensors_, weights_.put(), data_.put()));
    require(VecDuplicate(data_, residual_.put()));
    require(MatMult(sensors_, aquifer.solve(truth), data_));
    PetscInt first = 0;
    PetscInt last = 0;
    require(VecGetOwnershipRange(data_, &first, &last));
    std::mt19937 bits(1);
    std::normal_distribution<double> errors(0, noise);
    for (PetscInt i = 0; i < last; ++i) {
      const double error = errors(bits);
      if (i >= first) require(VecSetValue(data_, i, error, ADD_VALUES));
    }
    require(VecAssemblyBegin(data_));
    require(VecAssemblyEnd(data_));
  }

  whittle::Misfit misfit() {
    whittle::Misfit misfit;
    misfit.value = [this](Vec field) { return value(field); };
    misfit.value_and_gradient = [this](Vec field, Vec gradient) {
      const double result = value(field);
      pull_back_residual(gradient);
      return result;
    };
    misfit.hessian_product = [this](Vec direction, Vec product) {
      require(MatMult(sensors_, aquifer_.tangent(direction), residual_));
      pull_back_residual(product);
    };
    return misfit;
  }

 private:
  static constexpr double noise = 0.01;

  double value(Vec field) {
    double length = 0;
    require(MatMult(sensors_, aquifer_.solve(field), residual_));
    require(VecAXPY(residual_, -1, data_));
    require(VecNorm(residual_, NORM_2, &length));
    return length * length / (2 * noise * noise);
  }

  void pull_back_residual(Vec result) {
    require(MatMultTranspose(sensors_, residual_, weights_));
    require(VecAXPBY(result, 1 / (noise * noise), 0, aquifer_.adjoint(weights_)));
  }

  Aquifer& aquifer_;
  Handle<Mat> sensors_;
  Handle<Vec> data_;
  Handle<Vec> residual_;
  Handle<Vec> weights_;
};

void print(const std::string& name, double value) {
  require(PetscPrintf(PETSC_COMM_WORLD, "%s: %.4g\n", name.c_str(), value));
}

/// The truth, the MAP point, the standard deviation and three samples, with a row for each vertex.
void write_fields(const char* path, DM dm, Vec truth, const whittle::Gaussian& posterior) {
  std::vector<std::vector<double>> columns{example::entries_of(truth),
                                           example::entries_of(posterior.mean())};
  const Handle<Vec> field = posterior.create_vector();
  require(MatGetDiagonal(posterior.covariance(), field));
  require(VecSqrtAbs(field));
  columns.push_back(example::entries_of(field));
  for (int index = 0; index < 3; ++index) {
    posterior.sample(/*seed=*/1, index, field);
    columns.push_back(example::entries_of(field));
  }

  FILE* file = nullptr;
  require(PetscFOpen(PETSC_COMM_WORLD, path, "w", &file));
  require(PetscFPrintf(PETSC_COMM_WORLD, file, "x,y,truth,map,sd,sample_0,sample_1,sample_2\n"));
  const auto points = whittle::Space(dm).points();
  for (std::size_t i = 0; i < points.size(); ++i) {
    std::string row = std::to_string(points[i][0]) + "," + std::to_string(points[i][1]);
    for (const std::vector<double>& column : columns) row += "," + std::to_string(column[i]);
    require(PetscSynchronizedFPrintf(PETSC_COMM_WORLD, file, "%s\n", row.c_str()));
  }
  require(PetscSynchronizedFlush(PETSC_COMM_WORLD, file));
  require(PetscFClose(PETSC_COMM_WORLD, file));
}

/// With the option -NAME_step, the step size is not tuned.
whittle::ChainOptions chain_options(const std::string& name, PetscInt burn_in, Vec start,
                                    const Aquifer& aquifer) {
  whittle::ChainOptions options;
  options.burn_in = burn_in;
  options.start = start;
  options.quantities = [&aquifer](Vec /*field*/) {
    double highest = 0;
    require(VecMax(aquifer.pressure(), nullptr, &highest));
    return std::vector{highest};
  };
  PetscInt seed = 0;
  require(PetscOptionsGetInt(nullptr, nullptr, "-seed", &seed, nullptr));
  options.seed = seed;
  double step = 0;
  require(PetscOptionsGetReal(nullptr, nullptr, ("-" + name + "_step").c_str(), &step, nullptr));
  if (step > 0) options.step_size = step;
  return options;
}

void run_chain(const std::string& name, whittle::Chain chain, PetscInt steps) {
  chain.run(steps);
  print(name + "_step_size", chain.step_size());
  print(name + "_acceptance_rate", chain.acceptance_rate());
  print(name + "_highest_pressure", chain.quantities()[0].mean());
  print(name + "_effective_samples", chain.quantities()[0].effective_sample_size());
  example::expect(chain.acceptance_rate() > 0.05, "the chain moves");
}

void run() {
  PetscInt cells = 16;
  PetscInt steps = 100;
  PetscInt burn_in = 150;
  std::array<char, PETSC_MAX_PATH_LEN> path{};
  require(PetscOptionsGetInt(nullptr, nullptr, "-cells", &cells, nullptr));
  require(PetscOptionsGetInt(nullptr, nullptr, "-steps", &steps, nullptr));
  require(PetscOptionsGetInt(nullptr, nullptr, "-burn_in", &burn_in, nullptr));
  require(PetscOptionsGetString(nullptr, nullptr, "-o", path.data(), path.size(), nullptr));

  const Handle<DM> dm = whittle::load_mesh(PETSC_COMM_WORLD, "square:" + std::to_string(cells));
  const whittle::Prior prior(dm, {/*sigma=*/1, /*range=*/0.5});
  const Handle<Vec> truth = whittle::nodal_values(dm, [](const std::array<double, 3>& at) {
    return std::sin(4 * at[0] + 1) * std::cos(5 * at[1]);
  });
  Aquifer aquifer(dm, prior.mass());
  Pressures pressures(dm, aquifer, truth);
  const whittle::Misfit misfit = pressures.misfit();

  const whittle::DerivativeCheck check = whittle::check_derivatives(prior, misfit);
  require(PetscPrintf(PETSC_COMM_WORLD, "%s\n", check.text.c_str()));
  example::expect(check.gradient == whittle::DerivativeCheck::Verdict::right &&
                      check.hessian == whittle::DerivativeCheck::Verdict::approximate,
                  "the gradient is right, and the Hessian is a Gauss-Newton one");

  whittle::LaplaceOptions options;
  options.map.tolerance = 1e-3;
  const whittle::Laplace posterior(prior, misfit, options);
  print("newton_steps", posterior.map_estimate().newton_steps);
  print("newton_products", posterior.map_estimate().hessian_products);
  print("rank", posterior.eigenvalues().size());
  print("eigenpair_products", posterior.hessian_products());
  print("information_gain", posterior.information_gain());
  example::expect(posterior.eigenvalues().size() <= 36 && posterior.hessian_products() < 45,
                  "there is at most an eigenpair for each sensor, at about one product each");
  if (path[0] != 0) write_fields(path.data(), dm, truth, posterior);
  if (steps == 0) return;

  run_chain("gpcn",
            whittle::Chain::generalised_pcn(
                posterior, misfit, chain_options("gpcn", burn_in, posterior.mean(), aquifer)),
            steps);
  run_chain(
      "pcn",
      whittle::Chain::pcn(prior, misfit, chain_options("pcn", burn_in, posterior.mean(), aquifer)),
      steps);
}

}  // namespace

int main(int count, char** words) {
  return example::with_petsc(count, words, &run);
}
