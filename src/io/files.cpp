#include "io/files.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>

#include "support/text.hpp"
#include "whittle/error.hpp"

namespace whittle {

bool file_exists(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::exists(path, ignored);
}

bool same_file(const std::string& first, const std::string& second) {
  const auto resolved = [](const std::string& path) {
    std::error_code error;
    const auto result = std::filesystem::weakly_canonical(std::filesystem::absolute(path), error);
    return error ? std::filesystem::path(path) : result;
  };
  return resolved(first) == resolved(second);
}

std::string extension_of(const std::string& path) {
  return lower_case(std::filesystem::path(path).extension().string());
}

std::string quote_path(const std::string& path) {
  return "'" + path + "'";
}

std::string beside(const std::string& path, const std::string& name) {
  return std::filesystem::path(path).parent_path() / name;
}

std::string read_file(const std::string& path) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             &std::fclose);
  std::string content;
  std::array<char, 1 << 16> chunk{};
  while (file && std::feof(file.get()) == 0 && std::ferror(file.get()) == 0) {
    content.append(chunk.data(), std::fread(chunk.data(), 1, chunk.size(), file.get()));
  }
  if (!file || std::ferror(file.get()) != 0) {
    throw InputError("cannot read " + quote_path(path) + ": " + std::strerror(errno));
  }
  if (content.empty()) throw InputError(quote_path(path) + " is empty");
  return content;
}

bool is_vtu(const std::string& path) {
  return extension_of(path) == ".vtu" || extension_of(path) == ".pvtu";
}

bool is_xdmf(const std::string& path) {
  return extension_of(path) == ".xdmf" || extension_of(path) == ".xmf";
}

}  // namespace whittle
