#include "prior/check/advice.hpp"

#include "mesh/globe.hpp"
#include "prior/conditions.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

constexpr double small_error = 0.05;
constexpr double small_sampling_error = 0.02;
constexpr double enough_cells = 6;

using Advice = std::vector<std::string>;

void add_on_estimate(const PriorCheck& found, Advice& advice) {
  if (found.variance_error.value_or(0) <= small_sampling_error) return;
  advice.emplace_back(
      "The estimated variance is off. Use -prior_variance exact, or lower "
      "-prior_variance_tolerance.");
}

void add_on_variance(const Prior::State& prior, const PriorCheck& found, Advice& advice) {
  if (prior.on_mesh->normalised) return add_on_estimate(found, advice);
  if (found.variance_error.value_or(0) <= small_error) return;
  advice.emplace_back(prior.parameters.normalize == false
                          ? "The variance is not sigma squared. Normalising would make it so."
                          : "The variance falls to zero where the field is held fixed.");
}

bool add_on_coarse_cells(const PriorCheck& found, const NodeGeometry& geometry, double order,
                         Advice& advice) {
  const auto shortfall = [&](const std::vector<double>& cells, double enough) {
    std::vector<std::string> parts;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (order * cells[i] < enough)
        parts.push_back(to_text(cells[i], 2) + " along " + geometry.directions()[i]);
    }
    return join(parts, " and ");
  };
  const std::string typical = shortfall(found.cells_to_a_range, enough_cells);
  const std::string fewest = shortfall(found.fewest_cells_to_a_range, enough_cells / 2);
  if (typical.empty() && fewest.empty()) return false;
  advice.push_back((typical.empty() ? "Refine the coarsest cells, of which a range has " + fewest
                                    : "Refine the mesh: the cells to a range are " + typical) +
                   ". About " + to_text(10 / order) + " are needed.");
  return true;
}

void add_on_boundary(const Prior::State& prior, const NodeGeometry& geometry, Advice& advice) {
  const Boundary kind = general_boundary(prior.parameters);
  std::string text = "The boundary distorts the correlation. ";
  text += geometry.may_be_curved() && !lies_on_globe(prior.on_mesh->mesh())
              ? "A mesh that goes on for a range beyond it would mend that, with -prior_inner."
              : "-prior_boundary extension would mend that.";
  if (kind != Boundary::limited) text += " The default treatment is usually closer too.";
  advice.push_back(text);
}

bool range_is_off(const PriorCheck& found) {
  return std::any_of(found.sources.begin(), found.sources.end(), [](const auto& source) {
    return std::abs(std::log(source.range_ratio.value_or(1))) > 2 * small_error;
  });
}

}  // namespace

std::vector<std::string> advice_on(const Prior::State& prior, const PriorCheck& found,
                                   const NodeGeometry& geometry,
                                   const std::vector<NodeGeometry::Place>& worst_pair) {
  Advice advice;
  add_on_variance(prior, found, advice);
  const bool is_coarse =
      add_on_coarse_cells(found, geometry, prior.on_mesh->domain().nodes_per_cell_size(), advice);
  if (found.correlation_error.value_or(0) > small_error) {
    const std::vector<double> depths = geometry.depths(worst_pair);
    const bool is_near_boundary = std::min(depths[0], depths[1]) < 1;
    if (is_near_boundary && !prior.on_mesh->has_exterior()) {
      add_on_boundary(prior, geometry, advice);
    } else if (is_near_boundary && !prior.parameters.inner.empty()) {
      advice.emplace_back("The exterior should be a range wide, with cells that grow slowly.");
    } else if (!is_coarse) {
      advice.emplace_back(std::isinf(depths[0])
                              ? "Smaller cells would help, unless the range spans the whole mesh."
                              : "Smaller cells would bring the correlation closer.");
    }
  }

  if (geometry.obstacle()) {
    advice.insert(advice.begin(), "No formula gives the correlation, since " +
                                      *geometry.obstacle() +
                                      ". The ranges are measured against those at each source.");
    if (range_is_off(found)) {
      advice.emplace_back(
          "The range achieved departs from the local one near a boundary, and wherever the "
          "coefficients change within a range.");
    }
  } else if (advice.empty()) {
    advice.push_back("The prior is within " + to_text(small_error) +
                     " of the Matern field. Nothing needs changing.");
  }
  if (geometry.may_be_curved()) {
    advice.emplace_back(
        "Distances are along straight lines, which suits a mesh that curves little within a "
        "range.");
  }
  return advice;
}

std::vector<std::string> advice_without_mesh(const PriorCheck& found) {
  Advice advice{"No formula gives the correlation, since the prior has two matrices and no mesh."};
  add_on_estimate(found, advice);
  return advice;
}

}  // namespace whittle
