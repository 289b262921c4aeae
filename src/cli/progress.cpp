#include "cli/progress.hpp"

#include <unistd.h>

#include <cstdio>

namespace whittle {

Progress::Progress(bool is_first_rank, std::optional<bool> wanted) {
  if (!is_first_rank || !wanted.value_or(isatty(STDERR_FILENO) != 0)) return;
  visible_ = wanted.has_value();
  thread_ = std::thread([this] {
    using namespace std::chrono_literals;
    std::unique_lock lock(mutex_);
    for (auto pause = visible_ ? 200ms : 1000ms;
         !wake_.wait_for(lock, pause, [&] { return finished_; }); pause = 200ms) {
      visible_ = true;
      draw();
    }
  });
}

Progress::~Progress() {
  if (!thread_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    finished_ = true;
  }
  wake_.notify_one();
  thread_.join();
  if (visible_) std::fputs("\033[K", stderr);
}

void Progress::show(const std::string& activity, std::optional<double> fraction) {
  const std::lock_guard lock(mutex_);
  activity_ = activity;
  fraction_ = fraction;
  if (visible_) draw();
}

// The cursor is left at the start of the line, so that a warning overwrites the bar.
void Progress::draw() {
  constexpr int width = 24;
  const double seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  std::string bar(width, ' ');
  std::string percent;
  if (fraction_) {
    std::fill_n(bar.begin(), static_cast<int>(*fraction_ * width), '#');
    percent = std::to_string(static_cast<int>(100 * *fraction_)) + "%, ";
  } else {
    bar[static_cast<int>(5 * seconds) % width] = '#';
  }
  std::fprintf(stderr, "%s [%s] %s%.0f s\033[K\r", activity_.c_str(), bar.c_str(), percent.c_str(),
               seconds);
}

}  // namespace whittle
