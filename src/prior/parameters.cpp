#include "whittle/parameters.hpp"

#include "prior/matern.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

template <class Source>
std::vector<Source> sources_in(const PriorParameters& parameters) {
  std::vector<Field> fields{parameters.sigma, parameters.range, parameters.mean, parameters.beta};
  for (const auto* list : {&parameters.theta, &parameters.ranges, &parameters.angles}) {
    fields.insert(fields.end(), list->begin(), list->end());
  }
  std::vector<Source> sources;
  for (const Field& field : fields) {
    if (const auto* source = std::get_if<Source>(&field.source())) sources.push_back(*source);
  }
  return sources;
}

}  // namespace

void PriorParameters::require_consistent(const std::string& prefix) const {
  constexpr Sign positive = Sign::positive;
  const std::string option_prefix = "-" + prefix + "prior_";
  const auto exclude = [&](bool both, const std::string& first, const std::string& second) {
    if (!both) return;
    throw InputError(option_prefix + first + " and " + option_prefix + second +
                     " give the same thing in two ways; keep one");
  };
  const bool as_pde = alpha || gamma;
  const std::string pde_name = alpha ? "alpha" : "gamma";
  const bool by_axes = !ranges.empty();
  exclude(as_pde && sigma.given(), "sigma", pde_name);
  exclude(as_pde && range.given(), "range", pde_name);
  exclude(as_pde && by_axes, "ranges", pde_name);
  exclude(by_axes && range.given(), "ranges", "range");
  exclude(by_axes && !theta.empty(), "ranges", "theta");
  exclude(nu && exponent, "nu", "exponent");
  if (!by_axes && !angles.empty())
    throw InputError(option_prefix + "angles needs " + option_prefix + "ranges");

  if (alpha) require_sign(*alpha, positive, option_prefix + "alpha");
  if (gamma) require_sign(*gamma, positive, option_prefix + "gamma");
  if (extension_range) require_sign(*extension_range, positive, option_prefix + "extension_range");
  if (memory) require_sign(*memory, positive, option_prefix + "memory");
  const auto require_within = [&](double value, double least, const std::string& name) {
    if (value >= least && value < 1) return;
    throw InputError(option_prefix + name + " must be at least " + to_text(least) +
                     " and below 1, not " + to_text(value));
  };
  require_within(variance_tolerance, 1e-6, "variance_tolerance");
  require_within(fractional_tolerance, 1e-13, "fractional_tolerance");

  if (normalize == true && has_dirichlet(*this)) {
    throw InputError("a Dirichlet boundary has no variance to normalise; drop " + option_prefix +
                     "normalize, or choose another boundary");
  }
  bool has_robin = boundary.value_or(Boundary::robin) == Boundary::robin;
  for (const auto& [label, treatment] : boundary_by_label) {
    has_robin = has_robin || treatment == Boundary::robin;
    if (treatment == Boundary::extension || (boundary == Boundary::extension && inner.empty())) {
      throw InputError(
          "an extension surrounds the whole mesh, so it cannot be mixed with conditions by label");
    }
  }
  if (beta.given() && !has_robin) {
    throw InputError(option_prefix + "beta is for a Robin boundary; use " + option_prefix +
                     "boundary robin");
  }
}

bool PriorParameters::uses_labels() const {
  return !inner.empty() || !boundary_by_label.empty() || !sources_in<Field::ByLabel>(*this).empty();
}

std::vector<std::string> PriorParameters::input_files() const {
  std::vector<std::string> paths;
  for (const Field::File& file : sources_in<Field::File>(*this)) paths.push_back(file.path);
  if (!load.empty()) paths.push_back(load);
  return paths;
}

}  // namespace whittle
