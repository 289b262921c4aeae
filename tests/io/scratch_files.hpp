#pragma once

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <string>

namespace whittle {

/// A folder for a test's files, which goes when it does.
class ScratchFiles {
 public:
  ScratchFiles() { std::filesystem::create_directory(folder_); }
  ScratchFiles(const ScratchFiles&) = delete;
  ScratchFiles& operator=(const ScratchFiles&) = delete;
  ~ScratchFiles() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  /// Gives its path.
  std::string write(const std::string& name, const std::string& content) const {
    std::filesystem::remove(folder_ / name);  // Overwriting would wait for the disk.
    std::ofstream(folder_ / name, std::ios::binary) << content;
    return folder_ / name;
  }

 private:
  std::filesystem::path folder_ =
      std::filesystem::temp_directory_path() / ("whittle-test-" + std::to_string(getpid()));
};

}  // namespace whittle
