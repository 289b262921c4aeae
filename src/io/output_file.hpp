#pragma once

#include <cstdio>
#include <string>
#include <string_view>
#include <vector>

namespace whittle {

/// A file that appears whole or not at all: it is written under another name, and renamed.
class OutputFile {
 public:
  /// A place that cannot be written is an InputError, so make this before the work starts.
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  const std::string& path() const { return path_; }
  /// For a library that must open the file itself.
  const std::string& temporary_path() const { return temporary_; }
  bool has_room_for(double bytes) const;

  void write(std::string_view bytes);

  template <class Record>
  void write_records(const std::vector<Record>& records) {
    write({reinterpret_cast<const char*>(records.data()), records.size() * sizeof(Record)});
  }

  /// Reads back what was written, for a file that is only a spool.
  void read_back(std::size_t offset, void* destination, std::size_t count);

  /// Flushes everything, so that commit() cannot run out of space.
  void close();
  void commit();

  /// Deletes every file that is not committed. Safe in a signal handler.
  static void remove_unfinished() noexcept;

 private:
  [[noreturn]] void fail() const;

  std::string path_;
  std::string target_;
  std::string temporary_;
  std::FILE* file_ = nullptr;
};

}  // namespace whittle
