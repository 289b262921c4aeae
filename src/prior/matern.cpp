#include "prior/matern.hpp"

#include "petsc/objects.hpp"
#include "prior/anisotropy.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

constexpr Sign positive = Sign::positive;

double smoothness(const PriorParameters& parameters, int dimension,
                  const std::string& option_prefix) {
  const double offset = parameters.nu ? 0 : dimension / 2.0;
  const double given = parameters.nu.value_or(parameters.exponent.value_or(2));
  if (given > offset && given <= offset + largest_nu) return given - offset;
  throw InputError(option_prefix + (parameters.nu ? "nu" : "exponent") + " must be above " +
                   to_text(offset) + " and at most " + to_text(offset + largest_nu) +
                   (parameters.nu ? "" : " in " + std::to_string(dimension) + "D") + ", not " +
                   to_text(given));
}

PerCell<double> divided_into(double numerator, const PerCell<double>& values) {
  if (!values.varies()) return PerCell<double>(numerator / values[0]);
  std::vector<double> result = values.stored();
  for (double& value : result) value = numerator / value;
  return PerCell<double>(std::move(result));
}

void require_representable(const Mesh& mesh, const PerCell<double>& kappa, double least) {
  const double most = reduce(mesh.comm(),
                             std::accumulate(kappa.stored().begin(), kappa.stored().end(), 0.0,
                                             [](double a, double b) { return std::max(a, b); }),
                             MPI_MAX);
  const double diagonal = mesh.box().diagonal();
  if (least * diagonal > 1e-9 && most * diagonal < 1e15) return;
  throw InputError(std::string("the range is too ") + (least * diagonal > 1e-9 ? "short" : "long") +
                   " for double precision beside the mesh, whose diagonal is " + to_text(diagonal) +
                   "; check the units");
}

}  // namespace

bool has_dirichlet(const PriorParameters& parameters) {
  const auto& labelled = parameters.boundary_by_label;
  return parameters.boundary == Boundary::dirichlet ||
         std::any_of(labelled.begin(), labelled.end(),
                     [](const auto& entry) { return entry.second == Boundary::dirichlet; });
}

void require_consistent(const PriorParameters& parameters, const std::string& option_prefix) {
  const auto exclude = [&](bool both, const std::string& first, const std::string& second) {
    if (!both) return;
    throw InputError(option_prefix + first + " and " + option_prefix + second +
                     " give the same thing in two ways; keep one");
  };
  const bool as_pde = parameters.alpha || parameters.gamma;
  const std::string pde_name = parameters.alpha ? "alpha" : "gamma";
  const bool by_axes = !parameters.ranges.empty();
  exclude(as_pde && parameters.sigma.given(), "sigma", pde_name);
  exclude(as_pde && parameters.range.given(), "range", pde_name);
  exclude(as_pde && by_axes, "ranges", pde_name);
  exclude(by_axes && parameters.range.given(), "ranges", "range");
  exclude(by_axes && !parameters.theta.empty(), "ranges", "theta");
  exclude(parameters.nu && parameters.exponent, "nu", "exponent");
  if (!by_axes && !parameters.angles.empty())
    throw InputError(option_prefix + "angles needs " + option_prefix + "ranges");

  if (parameters.alpha) require_sign(*parameters.alpha, positive, option_prefix + "alpha");
  if (parameters.gamma) require_sign(*parameters.gamma, positive, option_prefix + "gamma");
  if (parameters.extension_range)
    require_sign(*parameters.extension_range, positive, option_prefix + "extension_range");
  if (parameters.memory) require_sign(*parameters.memory, positive, option_prefix + "memory");
  const auto require_within = [&](double value, double least, const std::string& name) {
    if (value >= least && value < 1) return;
    throw InputError(option_prefix + name + " must be at least " + to_text(least) +
                     " and below 1, not " + to_text(value));
  };
  require_within(parameters.variance_tolerance, 1e-6, "variance_tolerance");
  require_within(parameters.fractional_tolerance, 1e-13, "fractional_tolerance");

  if (parameters.normalize == true && has_dirichlet(parameters)) {
    throw InputError("a Dirichlet boundary has no variance to normalise; drop " + option_prefix +
                     "normalize, or choose another boundary");
  }
  bool has_robin = parameters.boundary.value_or(Boundary::robin) == Boundary::robin;
  for (const auto& [label, boundary] : parameters.boundary_by_label) {
    has_robin = has_robin || boundary == Boundary::robin;
    if (boundary == Boundary::extension ||
        (parameters.boundary == Boundary::extension && parameters.inner.empty())) {
      throw InputError(
          "an extension surrounds the whole mesh, so it cannot be mixed with conditions by label");
    }
  }
  if (parameters.beta.given() && !has_robin) {
    throw InputError(option_prefix + "beta is for a Robin boundary; use " + option_prefix +
                     "boundary robin");
  }
}

Matern::Matern(const FieldReader& reader, const Mesh& mesh, const Box& box,
               const PriorParameters& parameters, const std::string& option_prefix)
    : dimension(mesh.dimension),
      nu(smoothness(parameters, dimension, option_prefix)),
      exponent(parameters.exponent.value_or(nu + dimension / 2.0)) {
  const Anisotropy anisotropy = read_anisotropy(reader, mesh, parameters, option_prefix);
  coefficients.theta = anisotropy.theta;
  if (parameters.alpha || parameters.gamma) gamma = parameters.gamma.value_or(1);
  if (parameters.alpha) {
    coefficients.kappa = PerCell<double>(std::sqrt(*parameters.alpha / *gamma));
  } else {
    const Field range = parameters.range.given() ? parameters.range : box.diagonal() / 5;
    coefficients.kappa = divided_into(
        range_factor(), anisotropy.range
                            ? *anisotropy.range
                            : reader.at_cells({range, option_prefix + "range", positive}));
  }
  least_kappa = Box::far;
  for (const double kappa : coefficients.kappa.stored()) least_kappa = std::min(least_kappa, kappa);
  least_kappa = reduce(mesh.comm(), least_kappa, MPI_MIN);
  require_representable(mesh, coefficients.kappa, least_kappa);
  if (gamma) alpha = parameters.alpha.value_or(*gamma * least_kappa * least_kappa);
}

double Matern::free_variance(std::size_t cell) const {
  return std::tgamma(nu) / std::tgamma(exponent) *
         std::pow(least_kappa / std::sqrt(4 * pi), dimension) *
         std::pow(least_kappa / coefficients.kappa[cell], 2 * nu) /
         std::sqrt(determinant(coefficients.theta[cell]));
}

}  // namespace whittle
