#include "boundary/facet_tree.hpp"

#include "boundary/near_field.hpp"

namespace whittle {
namespace {

double trace_of_product(const Tensor& a, const Tensor& b) {
  return dot(a[0], b[0]) + dot(a[1], b[1]) + dot(a[2], b[2]);
}

/// A bound on the largest eigenvalue that is exact for a multiple of the identity.
double largest_row_sum(const Tensor& tensor, int dimension) {
  double largest = 0;
  for (int i = 0; i < dimension; ++i) {
    const Point& row = tensor[i];
    largest = std::max(largest, std::abs(row[0]) + std::abs(row[1]) + std::abs(row[2]));
  }
  return largest;
}

}  // namespace

inline void FacetTree::Moments::add(double factor, const Moments& other) {
  zeroth += factor * other.zeroth;
  first = first + factor * other.first;
  for (int i = 0; i < 3; ++i) second[i] = second[i] + factor * other.second[i];
}

FacetTree::FacetTree(std::vector<PlacedFacet> facets) : facets_(std::move(facets)) {
  if (!facets_.empty()) build(0, facets_.size());
}

void FacetTree::build(std::size_t first, std::size_t last) {
  Box centroids;
  Cluster cluster{{}, 0, first, 0};
  double measure = 0;
  for (std::size_t i = first; i < last; ++i) {
    const Simplex& simplex = facets_[i].simplex;
    centroids.include(simplex.centroid());
    measure += simplex.measure();
    cluster.centre =
        cluster.centre + simplex.measure() / measure * (simplex.centroid() - cluster.centre);
  }
  for (std::size_t i = first; i < last; ++i) {
    const Simplex& simplex = facets_[i].simplex;
    for (int corner = 0; corner < simplex.corner_count(); ++corner) {
      cluster.radius = std::max(cluster.radius, norm(simplex.corners[corner] - cluster.centre));
    }
  }
  const std::array<Moments, 3>& normal =
      summaries_.emplace_back(summarise(first, last, cluster.centre)).normal;
  const double flatness = norm({normal[0].zeroth, normal[1].zeroth, normal[2].zeroth}) / measure;
  cluster.radius *= 1 + std::min(1.3, 8 * (1 - flatness));
  const std::size_t index = clusters_.size();
  clusters_.push_back(cluster);

  if (last - first > 1) {
    // Just off the middle, so that on a grid no centroid lies where rounding would pick its side.
    const int axis = centroids.longest_axis();
    const double cut = centroids.low[axis] + 0.5013717 * centroids.extent()[axis];
    const PlacedFacet* upper = std::stable_partition(
        facets_.data() + first, facets_.data() + last,
        [&](const PlacedFacet& facet) { return facet.simplex.centroid()[axis] < cut; });
    const auto middle =
        std::clamp(static_cast<std::size_t>(upper - facets_.data()), first + 1, last - 1);
    build(first, middle);
    build(middle, last);
  }
  clusters_[index].next = clusters_.size();
}

FacetTree::Summary FacetTree::summarise(std::size_t first, std::size_t last,
                                        const Point& centre) const {
  Summary summary;
  for (std::size_t index = first; index < last; ++index) {
    const auto& [simplex, normal] = facets_[index];
    const int corners = simplex.corner_count();
    const Point offset = simplex.centroid() - centre;
    Moments mean{1, offset, {offset[0] * offset, offset[1] * offset, offset[2] * offset}};
    for (int corner = 0; corner < corners; ++corner) {
      const Point arm = simplex.corners[corner] - centre - offset;
      for (int i = 0; i < 3; ++i) {
        mean.second[i] = mean.second[i] + arm[i] / (corners * (corners + 1)) * arm;
      }
    }
    const double measure = simplex.measure();
    for (int i = 0; i < 3; ++i) summary.normal[i].add(measure * normal[i], mean);
    summary.outward.add(measure * dot(offset, normal), mean);
  }
  return summary;
}

BoundaryIntegrals FacetTree::integrate(const RadialKernel& kernel, const PlacedFacet& target,
                                       const Metric& metric, double opening) const {
  const Point origin = target.simplex.centroid();
  const Point conormal = metric.theta * target.normal;
  Tensor form = inverse(metric.theta);
  for (Point& row : form) row = metric.kappa * metric.kappa * row;
  const double reach = largest_row_sum(form, kernel.dimension) / (opening * opening);

  BoundaryIntegrals sum;
  for (std::size_t index = 0; index < clusters_.size();) {
    const Cluster& cluster = clusters_[index];
    const Point offset = cluster.centre - origin;
    const Point gradient = form * offset;
    const double squared = dot(offset, gradient);
    if (squared > reach * cluster.radius * cluster.radius) {
      const auto expand = [&](const Jet& jet, const Moments& moments) {
        return jet.value * moments.zeroth +
               jet.first *
                   (2 * dot(gradient, moments.first) + trace_of_product(form, moments.second)) +
               2 * jet.second * dot(gradient, moments.second * gradient);
      };
      const Summary& summary = summaries_[index];
      Moments flux;
      Moments volume = summary.outward;
      for (int i = 0; i < 3; ++i) {
        flux.add(conormal[i], summary.normal[i]);
        volume.add(offset[i], summary.normal[i]);
      }
      const RadialTable::Place place(squared);
      sum.flux += expand(kernel.product.jet(place), flux);
      sum.volume += expand(kernel.volume.jet(place), volume);
      index = cluster.next;
      continue;
    }
    if (cluster.next == ++index) {
      auto [simplex, normal] = facets_[cluster.facet];
      const double measure = simplex.measure();
      const double height = dot(simplex.centroid() - origin, normal);
      for (Point& corner : simplex.corners) corner = corner - origin;
      const KernelMeans means = means_over_facet(kernel, metric.stretched(simplex));
      sum.flux += measure * means.product * dot(conormal, normal);
      if (height != 0) sum.volume += measure * means.volume * height;
    }
  }
  return sum;
}

}  // namespace whittle
