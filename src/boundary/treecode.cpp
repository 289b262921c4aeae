#include "boundary/treecode.hpp"

#include "algebra/elementary.hpp"
#include "algebra/simd.hpp"
#include "boundary/near_field.hpp"
#include "petsc/objects.hpp"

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
  Simplex simplex = leaf.facet.simplex;
  const Point& normal = leaf.facet.normal;
  const double measure = simplex.measure();
  const double height = dot(simplex.centroid() - target.point, normal);
  for (Point& corner : simplex.corners) corner = corner - target.point;
  const KernelMeans means = means_over_facet(kernel, target.metric.stretched(simplex));
  sum.flux += measure * means.product * dot(target.metric.theta * target.normal, normal);
  if (height != 0) sum.volume += measure * means.volume * height;
}

/// Neighbouring targets that walk the tree together, one in each lane of a register. Each still
/// opens just the clusters that it would alone, so its result does not depend on its company.
/// Only the first `axes` coordinates vary.
template <class Strip, int axes>
class Party {
 public:
  static constexpr int lanes = Strip::size / 2;

  Party(const RadialKernel& kernel, const Target* targets, int count)
      : kernel_(kernel), targets_(targets), count_(count) {
    for (int lane = 0; lane < lanes; ++lane) {
      const Target& target = targets[std::min(lane, count - 1)];
      const Tensor form = form_of(target.metric);
      for (int i = 0; i < axes; ++i) {
        origin_[i][lane] = target.point[i];
        conormal_[i][lane] = dot(target.metric.theta[i], target.normal);
        for (int j = 0; j < axes; ++j) form_[i][j][lane] = form[i][j];
      }
      reach_[lane] = reach_of(target, kernel.dimension);
    }
  }

  void walk(const std::vector<TreeNode>& tree, BoundaryIntegrals* sums) {
    const Register ones = Register{} + 1;
    Register rests_until{};
    for (std::int64_t index = 0; index < count_of(tree);) {
      const TreeNode& node = tree[index];
      const std::int64_t after = index + 1 + node.descendants;
      look_at(node.cluster);
      const Register awake = rests_until <= static_cast<double>(index) ? ones : Register{};
      const Register far =
          squared_ > reach_ * node.cluster.radius * node.cluster.radius ? awake : Register{};
      const Register opened = awake - far;
      rests_until += far * (static_cast<double>(after) - rests_until);
      if (any(far)) add_far(node.cluster, far);
      if (!any(opened)) {
        index = after;
        continue;
      }
      for (int lane = 0; lane < count_ && node.descendants == 0; ++lane) {
        if (opened[lane] != 0) add_near_facet(kernel_, targets_[lane], node, sums[lane]);
      }
      ++index;
    }
    for (int lane = 0; lane < count_; ++lane) {
      sums[lane].flux += flux_[lane];
      sums[lane].volume += volume_[lane];
    }
  }

 private:
  using Register = typename Strip::Register;
  using Weights = std::array<Register, std::tuple_size_v<ClusterMoments>>;

  /// Where each lane's distance falls in the tables.
  struct Places {
    typename Strip::Indices intervals;
    Register fractions;
    Register kept;      ///< 1 in the far lanes, and 0 in the others.
    Register inverses;  ///< That over the squared distance.
  };

  static bool any(const Register& flags) {
    std::uint64_t bits = 0;
    for (const std::uint64_t lane : bit_cast<std::array<std::uint64_t, lanes>>(flags)) bits |= lane;
    return bits != 0;
  }

  void look_at(const Cluster& cluster) {
    for (int i = 0; i < axes; ++i) offset_[i] = cluster.centre[i] - origin_[i];
    squared_ = Register{};
    for (int i = 0; i < axes; ++i) {
      gradient_[i] = form_[i][0] * offset_[0];
      for (int j = 1; j < axes; ++j) gradient_[i] += form_[i][j] * offset_[j];
      squared_ += offset_[i] * gradient_[i];
    }
  }

  /// What each moment counts for in the Taylor series of a tabulated function.
  Weights weights_of(const RadialTable& table, const Places& places) const {
    std::array<std::array<double, lanes>, 4> gathered;
#pragma GCC unroll 8
    for (int lane = 0; lane < lanes; ++lane) {
      for (int k = 0; k < 4; ++k) gathered[k][lane] = table.cubic_in(places.intervals[lane])[k];
    }
    const auto [value, first, second] = RadialTable::jet_of(
        bit_cast<std::array<Register, 4>>(gathered), places.fractions, places.inverses);
    const std::array<Register, axes>& g = gradient_;
    Weights weights;
    weights[0] = places.kept * value;
#pragma GCC unroll 3
    for (int i = 0; i < axes; ++i) {
      weights[1 + i] = 2 * first * g[i];
      weights[4 + i] = first * form_[i][i] + 2 * second * g[i] * g[i];
    }
#pragma GCC unroll 3
    for (int pair = 0; pair < (axes == 3 ? 3 : 1); ++pair) {
      const int i = pair / 2;
      const int j = pair + 1 - i;
      weights[7 + pair] = 2 * first * form_[i][j] + 4 * second * g[i] * g[j];
    }
    return weights;
  }

  static void add(const Register& factor, const Weights& weights, const ClusterMoments& moments,
                  Register& sum) {
    Register product{};
#pragma GCC unroll 10
    for (std::size_t i = 0; i < moments.size(); ++i) {
      if (axes == 3 || !involves_z[i]) product += weights[i] * moments[i];
    }
    sum += factor * product;
  }

  void add_far(const Cluster& cluster, const Register& far) {
    auto positions = bit_cast<std::array<double, lanes>>(squared_);
#pragma omp simd
    for (int lane = 0; lane < lanes; ++lane) positions[lane] = logarithm(positions[lane]);
    Places places;
    std::memcpy(&places.fractions, positions.data(), sizeof(Register));
    RadialTable::to_position(places.fractions);
    places.intervals = __builtin_convertvector(places.fractions, typename Strip::Indices);
    places.fractions -= __builtin_convertvector(places.intervals, Register);
    places.kept = far;
    places.inverses = far / (squared_ + (1 - far));
    const Weights product = weights_of(kernel_.product, places);
#pragma GCC unroll 3
    for (int i = 0; i < axes; ++i) add(conormal_[i], product, cluster.normal[i], flux_);
    const Weights volume = weights_of(kernel_.volume, places);
#pragma GCC unroll 3
    for (int i = 0; i < axes; ++i) add(offset_[i], volume, cluster.normal[i], volume_);
    add(Register{} + 1, volume, cluster.outward, volume_);
  }

  const RadialKernel& kernel_;
  const Target* targets_;
  int count_;
  std::array<Register, axes> origin_{};
  std::array<Register, axes> conormal_{};
  std::array<std::array<Register, axes>, axes> form_{};
  Register reach_{};

  // Of the cluster last looked at.
  std::array<Register, axes> offset_{};
  std::array<Register, axes> gradient_{};
  Register squared_{};

  Register flux_{};
  Register volume_{};
};

template <int axes>
void walk_in_parties(const std::vector<TreeNode>& tree, const RadialKernel& kernel,
                     const std::vector<Target>& targets, BoundaryIntegrals* sums) {
  vectorised([&](auto strip) {
    using Lanes = Party<decltype(strip), axes>;
    for (std::size_t first = 0; first < targets.size(); first += Lanes::lanes) {
      const auto count =
          static_cast<int>(std::min<std::size_t>(Lanes::lanes, targets.size() - first));
      Lanes(kernel, &targets[first], count).walk(tree, sums + first);
    }
  });
}

}  // namespace

double most_stretching(const Metric& metric, int dimension) {
  return std::sqrt(largest_row_sum(form_of(metric), dimension));
}

void include(const Target& target, int dimension, Interest& interest) {
  const double most_shrinking = largest_row_sum(inverse(form_of(target.metric)), dimension);
  interest.box.include(target.point);
  interest.reach = std::max(interest.reach, reach_of(target, dimension) * most_shrinking);
}

std::vector<Interest> interests_of(const FacetTree& tree, const std::vector<Target>& targets,
                                   int dimension) {
  std::vector<Interest> interests;
  for (const std::vector<std::size_t>& branch : tree.own_branches()) {
    Interest interest;
    for (const std::size_t place : branch) {
      if (targets[place].opening > 0) include(targets[place], dimension, interest);
    }
    if (interest.reach > 0) interests.push_back(interest);
  }
  return interests;
}

std::vector<BoundaryIntegrals> integrate(const std::vector<TreeNode>& tree,
                                         const RadialKernel& kernel,
                                         const std::vector<Target>& targets) {
  std::vector<BoundaryIntegrals> sums(targets.size());
  (kernel.is_planar ? walk_in_parties<2> : walk_in_parties<3>)(tree, kernel, targets, sums.data());
  return sums;
}

}  // namespace whittle
