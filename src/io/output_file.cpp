#include "io/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <utility>

#include "io/files.hpp"
#include "whittle/error.hpp"

namespace whittle {
namespace {

std::array<std::atomic<const char*>, 16> unfinished{};

void replace_unfinished(const char* old_name, const char* new_name) {
  for (std::atomic<const char*>& slot : unfinished) {
    const char* expected = old_name;
    if (slot.compare_exchange_strong(expected, new_name)) return;
  }
}

}  // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)), target_(path_) {
  const auto refuse = [&](const std::string& cause) {
    throw InputError("cannot write " + quote_path(path_) + ": " + cause);
  };
  struct stat old {};
  const bool exists = stat(path_.c_str(), &old) == 0;
  if (exists) {
    if (!S_ISREG(old.st_mode)) refuse("it is not an ordinary file");
    if (access(path_.c_str(), W_OK) != 0) refuse(std::strerror(errno));
    target_ = std::filesystem::canonical(path_);  // A link stays a link.
  } else if (errno != ENOENT) {
    refuse(std::strerror(errno));
  }

  const std::filesystem::path folder = std::filesystem::path(target_).parent_path();
  for (int attempt = 0; file_ == nullptr; ++attempt) {
    temporary_ = folder / (".whittle-" + std::to_string(getpid()) + "-" + std::to_string(attempt));
    file_ = std::fopen(temporary_.c_str(), "w+bxe");
    if (file_ == nullptr && errno != EEXIST) {
      refuse(errno == ENOENT ? "its folder does not exist" : std::strerror(errno));
    }
  }
  replace_unfinished(nullptr, temporary_.c_str());
  if (exists) fchmod(fileno(file_), old.st_mode);
}

OutputFile::~OutputFile() {
  if (file_ != nullptr) std::fclose(file_);
  if (temporary_.empty()) return;
  unlink(temporary_.c_str());
  replace_unfinished(temporary_.c_str(), nullptr);
}

void OutputFile::fail() const {
  throw Error("writing " + quote_path(path_) + " failed: " + std::strerror(errno));
}

bool OutputFile::has_room_for(double bytes) const {
  const int error = posix_fallocate(fileno(file_), 0, static_cast<off_t>(std::min(bytes, 0x1p62)));
  return ftruncate(fileno(file_), 0) == 0 && error != ENOSPC && error != EFBIG && error != EDQUOT;
}

void OutputFile::write(std::string_view bytes) {
  if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), file_) != bytes.size()) fail();
}

void OutputFile::read_back(std::size_t offset, void* destination, std::size_t count) {
  if (std::fflush(file_) != 0 || pread(fileno(file_), destination, count,
                                       static_cast<off_t>(offset)) != static_cast<ssize_t>(count)) {
    fail();
  }
}

void OutputFile::close() {
  if (file_ != nullptr && std::fclose(std::exchange(file_, nullptr)) != 0) fail();
}

void OutputFile::commit() {
  close();
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  replace_unfinished(temporary_.c_str(), nullptr);
  temporary_.clear();
}

void OutputFile::remove_unfinished() noexcept {
  for (const std::atomic<const char*>& slot : unfinished) {
    if (const char* name = slot.load()) unlink(name);
  }
}

}  // namespace whittle
