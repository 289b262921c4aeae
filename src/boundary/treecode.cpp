#include "boundary/treecode.hpp"

#include "boundary/near_field.hpp"
#include "solve/elementary.hpp"
#include "solve/simd.hpp"

namespace whittle {
namespace {

/// A bound on the largest eigenvalue that is exact for a multiple of the identity.
double largest_row_sum(const Tensor& tensor, int dimension) {
  double largest = 0;
  for (int i = 0; i < dimension; ++i) {
    const Point& row = tensor[i];
    largest = std::max(largest, std::abs(row[0]) + std::abs(row[1]) + std::abs(row[2]));
  }
  return largest;
}

/// The quadratic form that gives squared distances in the stretched coordinates.
Tensor form_of(const Metric& metric) {
  Tensor form = inverse(metric.theta);
  for (Point& row : form) row = metric.kappa * metric.kappa * row;
  return form;
}

double reach_of(const Target& target, int dimension) {
  return largest_row_sum(form_of(target.metric), dimension) / (target.opening * target.opening);
}

[[gnu::noinline]] void add_near_facet(const RadialKernel& kernel, const Target& target,
                                      const TreeNode& leaf, BoundaryIntegrals& sum) {
  if (!leaf.is_leaf) throw Error("a near part of the boundary is missing from this rank");
  auto [simplex, normal] = leaf.facet;
  const double measure = simplex.measure();
  const double height = dot(simplex.centroid() - target.point, normal);
  for (Point& corner : simplex.corners) corner = corner - target.point;
  const KernelMeans means = means_over_facet(kernel, target.metric.stretched(simplex));
  sum.flux += measure * means.product * dot(target.metric.theta * target.normal, normal);
  if (height != 0) sum.volume += measure * means.volume * height;
}

/// Neighbouring targets that walk the tree together, one in each lane of a register. Each still
/// opens just the clusters that it would alone, so its result does not depend on its company.
template <class Strip>
class Party {
 public:
  static constexpr int lanes = Strip::size / 2;

  Party(const RadialKernel& kernel, const Target* targets, int count)
      : kernel_(kernel), targets_(targets), count_(count) {
    for (int lane = 0; lane < lanes; ++lane) {
      const Target& target = targets[std::min(lane, count - 1)];
      const Tensor form = form_of(target.metric);
      for (int i = 0; i < 3; ++i) {
        origin_[i][lane] = target.point[i];
        conormal_[i][lane] = dot(target.metric.theta[i], target.normal);
        for (int j = 0; j < 3; ++j) form_[i][j][lane] = form[i][j];
      }
      reach_[lane] = reach_of(target, kernel.dimension);
    }
  }

  void walk(const std::vector<TreeNode>& tree, BoundaryIntegrals* sums) {
    std::array<std::size_t, lanes> rests_until{};
    for (std::size_t index = 0; index < tree.size();) {
      const TreeNode& node = tree[index];
      const std::size_t after = index + 1 + node.descendants;
      look_at(node.cluster);
      unsigned far = 0;
      bool opened = false;
      for (int lane = 0; lane < count_; ++lane) {
        if (index < rests_until[lane]) continue;
        if (squared_[lane] > reach_[lane] * node.cluster.radius * node.cluster.radius) {
          far |= 1U << lane;
          rests_until[lane] = after;
          continue;
        }
        opened = true;
        if (node.descendants == 0) add_near_facet(kernel_, targets_[lane], node, sums[lane]);
      }
      if (far != 0) add_far(node.cluster, far);
      index = opened ? index + 1 : after;
    }
    for (int lane = 0; lane < count_; ++lane) {
      sums[lane].flux += flux_[lane];
      sums[lane].volume += volume_[lane];
    }
  }

 private:
  using Register = typename Strip::Register;
  using Weights = std::array<Register, std::tuple_size_v<Moments>>;

  /// Where each lane's distance falls in the tables.
  struct Places {
    std::array<int, lanes> intervals;
    Register fractions;
    Register kept;      ///< 1 in the far lanes, and 0 in the others.
    Register inverses;  ///< That over the squared distance.
  };

  void look_at(const Cluster& cluster) {
    for (int i = 0; i < 3; ++i) offset_[i] = cluster.centre[i] - origin_[i];
    squared_ = Register{};
    for (int i = 0; i < 3; ++i) {
      gradient_[i] = form_[i][0] * offset_[0] + form_[i][1] * offset_[1] + form_[i][2] * offset_[2];
      squared_ += offset_[i] * gradient_[i];
    }
  }

  /// What each moment counts for in the Taylor series of a tabulated function.
  Weights weights_of(const RadialTable& table, const Places& places) const {
    std::array<std::array<double, lanes>, 4> gathered{};
#pragma GCC unroll 8
    for (int lane = 0; lane < lanes; ++lane) {
      for (int k = 0; k < 4; ++k) gathered[k][lane] = table.cubic_in(places.intervals[lane])[k];
    }
    const auto [value, first, second] = RadialTable::jet_of(
        bit_cast<std::array<Register, 4>>(gathered), places.fractions, places.inverses);
    const std::array<Register, 3>& g = gradient_;
    Weights weights{places.kept * value, 2 * first * g[0], 2 * first * g[1], 2 * first * g[2]};
    std::size_t next = 4;
    for (int i = 0; i < 3; ++i) weights[next++] = first * form_[i][i] + 2 * second * g[i] * g[i];
    for (int i = 0; i < 3; ++i) {
      for (int j = i + 1; j < 3; ++j)
        weights[next++] = 2 * first * form_[i][j] + 4 * second * g[i] * g[j];
    }
    return weights;
  }

  static void add(const Register& factor, const Weights& weights, const Moments& moments,
                  Register& sum) {
    Register product{};
#pragma GCC unroll 10
    for (std::size_t i = 0; i < moments.size(); ++i) product += weights[i] * moments[i];
    sum += factor * product;
  }

  void add_far(const Cluster& cluster, unsigned far) {
    std::array<double, lanes> squared;
    std::array<double, lanes> fractions;
    std::array<double, lanes> kept;
    Places places;
    std::memcpy(squared.data(), &squared_, sizeof(squared_));
#pragma omp simd
    for (int lane = 0; lane < lanes; ++lane) {
      const double position = RadialTable::position_of(logarithm(squared[lane]));
      places.intervals[lane] = static_cast<int>(position);
      fractions[lane] = position - places.intervals[lane];
      kept[lane] = static_cast<int>(far >> lane & 1U);
    }
    std::memcpy(&places.fractions, fractions.data(), sizeof(Register));
    std::memcpy(&places.kept, kept.data(), sizeof(Register));
    places.inverses = places.kept / (squared_ + (1 - places.kept));
    const Weights product = weights_of(kernel_.product, places);
    for (int i = 0; i < 3; ++i) add(conormal_[i], product, cluster.normal[i], flux_);
    const Weights volume = weights_of(kernel_.volume, places);
    for (int i = 0; i < 3; ++i) add(offset_[i], volume, cluster.normal[i], volume_);
    add(Register{} + 1, volume, cluster.outward, volume_);
  }

  const RadialKernel& kernel_;
  const Target* targets_;
  int count_;
  std::array<Register, 3> origin_{};
  std::array<Register, 3> conormal_{};
  std::array<std::array<Register, 3>, 3> form_{};
  Register reach_{};

  // Of the cluster last looked at.
  std::array<Register, 3> offset_{};
  std::array<Register, 3> gradient_{};
  Register squared_{};

  Register flux_{};
  Register volume_{};
};

}  // namespace

void include(const Target& target, int dimension, Interest& interest) {
  const double most_shrinking = largest_row_sum(inverse(form_of(target.metric)), dimension);
  interest.box.include(target.point);
  interest.reach = std::max(interest.reach, reach_of(target, dimension) * most_shrinking);
}

std::vector<BoundaryIntegrals> integrate(const std::vector<TreeNode>& tree,
                                         const RadialKernel& kernel,
                                         const std::vector<Target>& targets) {
  std::vector<BoundaryIntegrals> sums(targets.size());
  vectorised([&](auto strip) {
    using Lanes = Party<decltype(strip)>;
    for (std::size_t first = 0; first < targets.size(); first += Lanes::lanes) {
      const auto count =
          static_cast<int>(std::min<std::size_t>(Lanes::lanes, targets.size() - first));
      Lanes(kernel, &targets[first], count).walk(tree, &sums[first]);
    }
  });
  return sums;
}

}  // namespace whittle
