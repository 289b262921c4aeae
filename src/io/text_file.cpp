#include "io/text_file.hpp"

#include <algorithm>
#include <filesystem>

#include "io/files.hpp"
#include "support/text.hpp"
#include "whittle/error.hpp"

namespace whittle {
namespace {

std::string from_utf16(std::string_view bytes, bool big_endian) {
  std::string text;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
    const unsigned code = static_cast<unsigned char>(bytes[big_endian ? i : i + 1]) << 8U |
                          static_cast<unsigned char>(bytes[big_endian ? i + 1 : i]);
    if (code >= 0x800) {
      text += static_cast<char>(0xE0 | code >> 12);
      text += static_cast<char>(0x80 | (code >> 6 & 0x3F));
    } else if (code >= 0x80) {
      text += static_cast<char>(0xC0 | code >> 6);
    }
    text += static_cast<char>(code < 0x80 ? code : 0x80 | (code & 0x3F));
  }
  return text;
}

std::string in_utf8(std::string bytes) {
  if (starts_with(bytes, "\xEF\xBB\xBF")) return bytes.substr(3);
  if (starts_with(bytes, "\xFF\xFE")) return from_utf16(bytes.substr(2), false);
  if (starts_with(bytes, "\xFE\xFF")) return from_utf16(bytes.substr(2), true);
  if (bytes.size() > 1 && (bytes[0] == 0 || bytes[1] == 0)) return from_utf16(bytes, bytes[0] == 0);
  return bytes;
}

void require_text(const std::string& path, std::string_view bytes) {
  if (starts_with(bytes, "PK\x03\x04") || starts_with(bytes, "\xD0\xCF\x11\xE0") ||
      starts_with(bytes, "\x1F\x8B")) {
    throw InputError(quote_path(path) +
                     " is a workbook or an archive, not text; unpack it, or save it as CSV");
  }
}

std::string unfenced(const std::string& path, std::string text) {
  struct Span {
    std::size_t start;
    std::size_t end;
  };
  std::vector<Span> fences;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find_first_of("\r\n", start), text.size());
    const std::string_view line = trim(std::string_view(text).substr(start, end - start));
    const bool is_fence = starts_with(line, "```") ||
                          (starts_with(line, "~~~") && line.find("~~~~~") == std::string::npos);
    if (is_fence) fences.push_back({start, end});
  }
  if (fences.empty()) return text;
  if (fences.size() > 2)
    throw InputError(quote_path(path) + " has several blocks in Markdown fences; keep only one");
  // A copy may have caught only one of the two fences.
  const bool is_closing = trim(text.substr(fences[0].end), " \t\r\n").empty();
  if (is_closing) return text.substr(0, fences[0].start);
  if (fences.size() == 2) text.resize(fences[1].start);
  const auto first = text.begin() + static_cast<std::ptrdiff_t>(fences[0].end);
  std::replace_if(
      text.begin(), first, [](char c) { return c != '\r' && c != '\n'; }, ' ');
  return text;
}

}  // namespace

std::string read_text(const std::string& path, std::uintmax_t most_megabytes) {
  std::error_code not_a_file;
  const std::uintmax_t size = std::filesystem::file_size(path, not_a_file);
  if (!not_a_file && size > most_megabytes * 1'000'000) {
    throw InputError(quote_path(path) + " is larger than " + std::to_string(most_megabytes) +
                     " MB, which is the limit for a file of its kind");
  }
  std::string bytes = read_file(path);
  require_text(path, bytes);
  return unfenced(path, in_utf8(std::move(bytes)));
}

}  // namespace whittle
