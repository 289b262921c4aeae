#include "solve/cholesky/cholesky.hpp"

#include <dlfcn.h>

#include <new>
#include <optional>

#include "algebra/sparse_matrix.hpp"
#include "petsc/objects.hpp"
#include "solve/cholesky/triangular.hpp"

namespace whittle {
namespace {

/// Debian's CHOLMOD starts four OpenMP threads whatever OMP_NUM_THREADS says, and under MPI they
/// spin on cores that other ranks need. While this lives, it gets one.
class SingleThreaded {
 public:
  SingleThreaded() {
    const auto get = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "omp_get_max_active_levels"));
    if (get == nullptr || set_ == nullptr) return;
    levels_ = get();
    set_(0);
  }
  SingleThreaded(const SingleThreaded&) = delete;
  SingleThreaded& operator=(const SingleThreaded&) = delete;
  ~SingleThreaded() {
    if (levels_) set_(*levels_);
  }

 private:
  void (*set_)(int) = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT,
                                                            "omp_set_max_active_levels"));
  std::optional<int> levels_;
};

}  // namespace

struct Cholesky::State {
  State(Mat stiffness_matrix, Mat mass_matrix)
      : stiffness(share(stiffness_matrix)), mass(share(mass_matrix)) {
    cholmod_l_start(&common);
    common.print = 0;
    common.supernodal = CHOLMOD_SUPERNODAL;
  }
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() {
    cholmod_l_free_factor(&factor, &common);
    cholmod_l_finish(&common);
  }

  void require_success() const {
    if (common.status == CHOLMOD_OUT_OF_MEMORY) throw std::bad_alloc();
    if (common.status == CHOLMOD_NOT_POSDEF) {
      throw Error("the operator is singular in double precision; shorten the range");
    }
    if (common.status < CHOLMOD_OK) {
      throw Error("CHOLMOD failed with status " + std::to_string(common.status));
    }
  }

  /// Calls `use` with the upper triangle of K + shift M.
  template <class Use>
  void with_matrix(double shift, const Use& use) {
    const CompressedRows k(stiffness);
    const CompressedRows m(mass);
    std::vector<FactorIndex> starts{0};
    std::vector<FactorIndex> rows;
    std::vector<double> values;
    for (PetscInt j = 0; j < k.rows; ++j) {
      for (PetscInt at = k.starts[j]; at < k.starts[j + 1] && k.columns[at] <= j; ++at) {
        rows.push_back(k.columns[at]);
        values.push_back(k.values[at] + shift * m.values[at]);
      }
      starts.push_back(static_cast<FactorIndex>(rows.size()));
    }
    cholmod_sparse matrix{};
    matrix.nrow = matrix.ncol = k.rows;
    matrix.nzmax = rows.size();
    matrix.p = starts.data();
    matrix.i = rows.data();
    matrix.x = values.data();
    matrix.stype = matrix.sorted = matrix.packed = 1;
    matrix.itype = CHOLMOD_LONG;
    matrix.xtype = CHOLMOD_REAL;
    matrix.dtype = CHOLMOD_DOUBLE;
    const SingleThreaded single_threaded;
    use(&matrix);
    require_success();
  }

  Handle<Mat> stiffness;
  Handle<Mat> mass;
  cholmod_common common{};
  cholmod_factor* factor = nullptr;
};

Cholesky::Cholesky(Mat stiffness, Mat mass, Ordering ordering)
    : state_(std::make_unique<State>(stiffness, mass)) {
  cholmod_common& common = state_->common;
  common.nmethods = 1;
  common.method[0].ordering = ordering == Ordering::minimum_degree ? CHOLMOD_AMD : CHOLMOD_METIS;
  state_->with_matrix(
      0, [&](cholmod_sparse* matrix) { state_->factor = cholmod_l_analyze(matrix, &common); });
  pattern_ =
      std::make_shared<std::vector<PetscInt>>(unpermuted_pattern(Supernodes(*state_->factor)));
}

Cholesky::Cholesky(const Cholesky& analysed)
    : state_(std::make_unique<State>(analysed.state_->stiffness, analysed.state_->mass)),
      pattern_(analysed.pattern_) {
  state_->factor = cholmod_l_copy_factor(analysed.state_->factor, &state_->common);
  state_->require_success();
}

Cholesky::~Cholesky() = default;

double Cholesky::factor_entries() const {
  const Supernodes factor(*state_->factor);
  FactorIndex entries = 0;
  for (FactorIndex index = 0; index < factor.count(); ++index) {
    const Supernode node = factor[index];
    entries += node.width * node.height - node.width * (node.width - 1) / 2;
  }
  return static_cast<double>(entries);
}

double Cholesky::factor_bytes() const {
  const cholmod_factor& factor = *state_->factor;
  return sizeof(double) * static_cast<double>(factor.xsize + factor.ssize + 2 * factor.n);
}

double Cholesky::workspace_bytes() const {
  const cholmod_factor& factor = *state_->factor;
  return sizeof(double) *
         static_cast<double>(factor.maxcsize + 2 * factor.maxesize * factor.maxesize);
}

void Cholesky::factorise(double shift) {
  state_->with_matrix(shift, [&](cholmod_sparse* matrix) {
    cholmod_l_factorize(matrix, state_->factor, &state_->common);
  });
  cholmod_l_free_work(&state_->common);
}

void Cholesky::solve(Block& block) {
  solve_with_factor(Supernodes(*state_->factor), *pattern_, block);
}

SelectedInverse Cholesky::selected_inverse(double shift) {
  factorise(shift);
  return SelectedInverse(Supernodes(*state_->factor));
}

}  // namespace whittle
