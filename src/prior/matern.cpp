#include "prior/matern.hpp"

#include "petsc/objects.hpp"
#include "prior/anisotropy.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

constexpr Sign positive = Sign::positive;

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

PerCell<double> Matern::free_variances(const Mesh& mesh) const {
  const double factor = std::tgamma(nu) / std::tgamma(exponent) *
                        std::pow(least_kappa / std::sqrt(4 * pi), dimension);
  const auto variance = [&](std::size_t cell) {
    return factor * std::pow(least_kappa / coefficients.kappa[cell], 2 * nu) /
           std::sqrt(determinant(coefficients.theta[cell]));
  };
  if (!coefficients.vary()) return PerCell<double>(variance(0));
  std::vector<double> variances(mesh.cells.size());
  for (std::size_t cell = 0; cell < variances.size(); ++cell) variances[cell] = variance(cell);
  return PerCell<double>(std::move(variances));
}

}  // namespace whittle
