#include "prior/description.hpp"

#include "mesh/element_names.hpp"
#include "petsc/objects.hpp"
#include "prior/conditions.hpp"
#include "prior/parameter_options.hpp"

namespace whittle {
namespace {

class Facts {
 public:
  explicit Facts(MPI_Comm comm) : comm_(comm) {}

  void add(const std::string& name, Fact::Value value) { list.push_back({name, std::move(value)}); }
  void add_count(const std::string& name, std::int64_t count) { add(name, count); }

  /// Collective. Of the finite values on all ranks.
  void add_spread(const std::string& name, const std::vector<double>& values) {
    const auto [least, most] = finite_range(comm_, as_column(values));
    if (least > most) return;
    if (most - least <= 1e-12 * std::abs(most)) return add(name, most);
    add(name + "_min", least);
    add(name + "_max", most);
  }

  std::vector<Fact> list;

 private:
  MPI_Comm comm_;
};

void add_sizes(const MeshPrior& prior, Facts& facts) {
  const Mesh& mesh = prior.domain().mesh();
  facts.add_count("dimension", mesh.dimension);
  facts.add_count("vertices", mesh.total_vertices());
  facts.add_count("cells", mesh.total_cells());
  if (prior.domain().element() != Element::p1) {
    facts.add("element", name_of(prior.domain().element(), element_names));
    facts.add_count("unknowns", reduce(mesh.comm(), prior.domain().size(), MPI_SUM));
  }
  facts.add_count("boundary_facets", reduce(mesh.comm(), count_of(prior.boundary.facets), MPI_SUM));
  if (prior.has_exterior()) facts.add_count("extended_vertices", prior.mesh().total_vertices());
  facts.add_count("ranks", size_of(mesh.comm()));
}

void add_shape(const MeshPrior& prior, Facts& facts) {
  const Matern& matern = prior.matern;
  const Coefficients& coefficients = matern.coefficients;
  std::vector<double> ranges = coefficients.kappa.stored();
  for (double& range : ranges) range = matern.range_factor() / range;
  facts.add_spread("sigma", prior.sigma);
  facts.add_spread("range", ranges);
  facts.add("nu", matern.nu);
  facts.add("exponent", matern.exponent);
  facts.add_spread("kappa", coefficients.kappa.stored());
  const auto [least, most] = finite_range(prior.mesh().comm(), as_column(prior.free_scale));
  if (!coefficients.kappa.varies() && least == most) {
    const double alpha = matern.alpha.value_or(std::pow(least, -2 / matern.exponent));
    facts.add("alpha", alpha);
    facts.add("gamma", matern.gamma.value_or(alpha / (matern.least_kappa * matern.least_kappa)));
  }
  if (coefficients.theta.varies()) {
    facts.add("theta", std::string("varies"));
  } else if (coefficients.theta[0] != identity_tensor) {
    std::vector<double> upper;
    for (int i = 0; i < matern.dimension; ++i) {
      upper.insert(upper.end(), coefficients.theta[0][i].begin() + i,
                   coefficients.theta[0][i].begin() + matern.dimension);
    }
    facts.add("theta", upper);
  }
  facts.add_spread("mean", prior.mean);
}

void add_work(UnscaledField& field, Facts& facts) {
  PencilSolver& solver = field.solver();
  facts.add_count("solves", solver.has_solved() ? solver.solving().solves() : 0);
  if (const std::optional<bool> direct = solver.settings().direct) {
    facts.add("solver", name_of(*direct ? Solver::direct : Solver::amg, solver_names));
  }
  if (!solver.has_solved()) return;
  const Powers& powers = solver.solving();
  const auto most = [&](std::int64_t count) { return reduce(field.comm(), count, MPI_MAX); };
  facts.add_count("solver_iterations", most(powers.most_iterations()));
  if (const std::int64_t shifts = most(powers.most_shifts())) facts.add_count("shifts", shifts);
  if (const std::int64_t steps = most(powers.most_gmres_iterations()))
    facts.add_count("gmres_iterations", steps);
}

}  // namespace

std::vector<Fact> describe(const MeshPrior& prior, const PriorParameters& parameters) {
  Facts facts(prior.mesh().comm());
  add_sizes(prior, facts);
  add_shape(prior, facts);

  std::string boundary = name_of(
      prior.has_former_default ? Boundary::optimal : general_boundary(parameters), boundary_names);
  for (const auto& [label, kind] : parameters.boundary_by_label)
    boundary += "," + label + "=" + name_of(kind, boundary_names);
  facts.add("boundary", boundary);
  facts.add_spread("beta", prior.boundary.beta);
  facts.add("normalize", prior.normalised);
  return facts.list;
}

std::vector<Fact> describe(MaternField& field) {
  UnscaledField& unscaled = field.unscaled();
  const CheckedDiscretisation& discretisation = unscaled.discretisation();
  Facts facts(unscaled.comm());
  if (discretisation.dimension > 0) facts.add_count("dimension", discretisation.dimension);
  facts.add_count("unknowns", rows_of(discretisation.mass));
  facts.add_count("ranks", size_of(unscaled.comm()));
  facts.add("exponent", unscaled.exponent());
  facts.add("mass_spectrum", std::vector(discretisation.mass_spectrum->begin(),
                                         discretisation.mass_spectrum->end()));
  facts.add("normalize", field.is_normalised());
  return facts.list;
}

std::vector<Fact> describe_work(MaternField& field) {
  Facts facts(field.unscaled().comm());
  if (const Variance* variance = field.variance_so_far()) {
    facts.add("variance_method", name_of(variance->method, variance_names));
    facts.add("variance_error", variance->error);
    if (variance->largest_error) facts.add("variance_error_peak", *variance->largest_error);
  }
  add_work(field.unscaled(), facts);
  return facts.list;
}

std::string Fact::text() const {
  if (const auto* word = std::get_if<std::string>(&value)) return *word;
  if (const auto* flag = std::get_if<bool>(&value)) return *flag ? "true" : "false";
  if (const auto* count = std::get_if<std::int64_t>(&value)) return std::to_string(*count);
  if (const auto* seed = std::get_if<std::uint64_t>(&value)) return std::to_string(*seed);
  if (const auto* number = std::get_if<double>(&value)) return to_text(*number, 6);
  std::vector<std::string> words;
  for (const double number : std::get<std::vector<double>>(value))
    words.push_back(to_text(number, 6));
  return join(words, ",");
}

}  // namespace whittle
