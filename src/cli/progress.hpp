#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

namespace whittle {

/// A line on standard error that shows what is going on, and is wiped at the end. It has its own
/// thread, so that it moves during a long factorisation too.
class Progress {
 public:
  /// Unless it is told, it shows only on a terminal, and once the work has taken a second.
  Progress(bool is_first_rank, std::optional<bool> wanted);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  /// Without a fraction, the bar only shows that the work goes on.
  void show(const std::string& activity, std::optional<double> fraction = std::nullopt);

 private:
  void draw();

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::mutex mutex_;
  std::condition_variable wake_;
  std::string activity_ = "setting up";
  std::optional<double> fraction_;
  bool visible_ = false;
  bool finished_ = false;
  std::thread thread_;
};

}  // namespace whittle
