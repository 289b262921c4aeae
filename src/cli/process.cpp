#include "cli/process.hpp"

#include <dlfcn.h>
#include <petscsys.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <thread>

#include "io/files.hpp"
#include "io/output_file.hpp"
#include "petsc/communication.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

constexpr int failure = 1;
constexpr int bad_input = 2;

struct Outcome {
  int status = 0;
  std::string message;
};

/// First touching memory in small pages takes a third of a short run. So the heap gets a reserve of
/// huge ones, which costs nothing until it is used, and keeps what is freed for the next phase.
void reserve_huge_pages() {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
  constexpr std::size_t page = std::size_t{2} << 20;
  constexpr int usual_most_mappings = 65536;
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY) return;
  constexpr char never_overcommits = '2';
  if (std::ifstream("/proc/sys/vm/overcommit_memory").get() == never_overcommits) return;
  const auto memory = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  const std::size_t reserve = std::min(memory / 4, std::size_t{8} << 30) / page * page;
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  void* heap = std::aligned_alloc(page, reserve);
  if (heap != nullptr) madvise(heap, reserve, MADV_HUGEPAGE);
  std::free(heap);
  mallopt(M_MMAP_MAX, usual_most_mappings);
#endif
}

void prepare_libraries() {
  reserve_huge_pages();
  // Threaded BLAS fights the other ranks for cores, and is slower on small supernodes.
  const auto set_threads =
      reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, "openblas_set_num_threads"));
  if (set_threads != nullptr && std::getenv("OPENBLAS_NUM_THREADS") == nullptr) set_threads(1);

  // Alone, Open MPI need not start a daemon or probe for networks.
  for (const char* launcher : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"}) {
    if (std::getenv(launcher) != nullptr) return;
  }
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);  // Runs at one time would share it.
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
}

extern "C" void end_on_signal(int signal) {
  OutputFile::remove_unfinished();
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

void handle_signals() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE}) {
    if (std::signal(signal, &end_on_signal) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  std::signal(SIGXFSZ, SIG_IGN);  // So that a write fails, as on a full disk.
}

/// PETSc would fail on the first rank alone.
void require_options_files(const std::vector<std::string>& options) {
  on_first_rank(MPI_COMM_WORLD, [&] {
    for (std::size_t i = 1; i < options.size(); ++i) {
      if (!starts_with(options[i - 1], "-options_file") || std::ifstream(options[i])) continue;
      throw InputError("cannot read the options file " + quote_path(options[i]));
    }
  });
}

void start_petsc(const std::vector<std::string>& options) {
  require_options_files(options);
  // PETSc keeps these pointers to the end.
  static std::vector<std::string> words{"whittle", "-no_signal_handler"};
  static std::vector<char*> pointers;
  words.insert(words.end(), options.begin(), options.end());
  pointers.assign(words.size() + 1, nullptr);
  for (std::size_t i = 0; i < words.size(); ++i) pointers[i] = words[i].data();
  int count = static_cast<int>(words.size());
  char** arguments = pointers.data();
  check(PetscPushErrorHandler(&PetscReturnErrorHandler, nullptr));
  blame_input("the options cannot be read",
              [&] { check(PetscInitialize(&count, &arguments, nullptr, nullptr)); });
}

Outcome outcome_of(const std::function<void()>& work) {
  try {
    work();
    return {};
  } catch (const InputError& error) {
    return {bad_input, error.what()};
  } catch (const std::bad_alloc&) {
    return {failure,
            "out of memory; try more ranks, or -prior_solver amg with -prior_variance stochastic"};
  } catch (const std::exception& error) {
    return {failure, error.what()};
  }
}

/// Whether every rank has failed too. If one has not, it may be waiting for this one.
bool all_fail(MPI_Comm failed) {
  using namespace std::chrono_literals;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(failed, &request);
  int arrived = 0;
  for (auto waited = 0ms; arrived == 0 && waited < 5s; waited += 2ms) {
    MPI_Test(&request, &arrived, MPI_STATUS_IGNORE);
    if (arrived == 0) std::this_thread::sleep_for(2ms);
  }
  return arrived != 0;
}

}  // namespace

int run_process(const std::vector<std::string>& options, const std::function<void()>& work) {
  prepare_libraries();
  int threading = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &threading);
  MPI_Comm failed = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &failed);
  handle_signals();

  bool started = false;
  const Outcome outcome = outcome_of([&] {
    start_petsc(options);
    started = true;
    work();
  });
  if (outcome.status != 0) {
    const bool together = all_fail(failed);
    if (!together || rank_of(failed) == 0)
      std::fprintf(stderr, "whittle: error: %s\n", outcome.message.c_str());
    if (!together) MPI_Abort(MPI_COMM_WORLD, outcome.status);
  }
  const bool ended_well = !started || PetscFinalize() == 0;
  if (!ended_well && rank_of(failed) == 0)
    std::fputs("whittle: error: PETSc could not finish; check its -log options\n", stderr);
  MPI_Comm_free(&failed);
  MPI_Finalize();
  return outcome.status == 0 && !ended_well ? failure : outcome.status;
}

}  // namespace whittle
