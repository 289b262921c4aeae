#include "infer/fit_variables.hpp"

#include <algorithm>
#include <cmath>

#include "petsc/objects.hpp"
#include "space/function_space.hpp"

namespace whittle {

FitVariables::FitVariables(const Basis& basis, const Given& given, const FitOptions& options)
    : given_(given), dimension_(basis.mesh().dimension) {
  const Mesh& mesh = basis.mesh();
  std::array<double, 2> sums{};
  for (const Corners& cell : mesh.cells) {
    const Simplex simplex = mesh.simplex(cell);
    sums = {sums[0] + simplex.measure() * simplex.size(), sums[1] + simplex.measure()};
  }
  reduce_each(mesh.comm(), sums, MPI_SUM);
  const double node_spacing = sums[0] / sums[1] / basis.nodes_per_cell_size();
  log_range_bounds_ = {std::log(2.6 * node_spacing), std::log(10 * mesh.box().diagonal())};
  spacing_ = std::max(node_spacing, std::pow(sums[1] / given.observations, 1.0 / dimension_));

  if (!given.range) range_place_ = count_++;
  if (options.estimate_nu) nu_place_ = count_++;
  if (options.estimate_anisotropy) {
    if (dimension_ == 1) throw InputError("a line has no anisotropy to estimate");
    axes_place_ = count_;
    count_ += PrincipalAxes::count_of_numbers(dimension_);
  }
  if (given.log_ratio_bounds) ratio_place_ = count_++;
}

FitVariables::Variables FitVariables::at(double log_range, double log_ratio) const {
  Variables point(count_, 0.0);
  if (range_place_) point[*range_place_] = log_range;
  if (nu_place_) point[*nu_place_] = std::log(std::clamp(given_.nu, nu_bounds.low, nu_bounds.high));
  if (ratio_place_) point[*ratio_place_] = log_ratio + shear(point);
  return point;
}

std::vector<Interval> FitVariables::bounds(const Variables& point) const {
  constexpr double widest_stretch = 2.5;  // One range is then 150 times the other.
  std::vector<Interval> result(count_, {-widest_stretch, widest_stretch});
  if (range_place_) result[*range_place_] = log_range_bounds_;
  if (nu_place_) result[*nu_place_] = {std::log(nu_bounds.low), std::log(nu_bounds.high)};
  if (ratio_place_) {
    const auto [low, high] = given_.log_ratio_bounds.value();
    result[*ratio_place_] = {low + shear(point), high + shear(point)};
  }
  return result;
}

FitVariables::Variables FitVariables::steps() const {
  Variables result(count_, std::clamp(3 / std::sqrt(given_.observations), 0.02, 0.1));
  if (range_place_) result[*range_place_] = 0.1;
  return result;
}

double FitVariables::range(const Variables& point) const {
  return range_place_ ? std::exp(point[*range_place_]) : given_.range.value();
}

double FitVariables::nu(const Variables& point) const {
  return nu_place_ ? std::exp(point[*nu_place_]) : given_.nu;
}

std::optional<PrincipalAxes> FitVariables::axes(const Variables& point) const {
  if (!axes_place_) return std::nullopt;
  return PrincipalAxes({point.begin() + static_cast<std::ptrdiff_t>(*axes_place_), point.end()},
                       dimension_);
}

std::optional<double> FitVariables::ratio(const Variables& point) const {
  if (!ratio_place_) return std::nullopt;
  return std::exp(point[*ratio_place_] - shear(point));
}

FitVariables::Variables FitVariables::of_prior(Variables point) const {
  if (ratio_place_) point.pop_back();
  return point;
}

// Waves that are shorter than k have about the share (1 + k^2 / kappa^2)^-nu of the variance.
double FitVariables::shear(const Variables& point) const {
  if (given_.holds_sigma) return 0;
  const double wavenumber = 1.5 / spacing_;
  return nu(point) / 2 * std::log1p(std::pow(wavenumber * range(point), 2) / (8 * nu(point)));
}

}  // namespace whittle
