#include "io/formats/decompress.hpp"

#include <lzma.h>
#include <zlib.h>

#include <cstdint>

namespace whittle {
namespace {

std::size_t best_ratio(Compression method) {
  return method == Compression::zlib ? 1100 : method == Compression::lzma ? 7100 : 256;
}

bool unpack_zlib(std::string_view packed, std::string& result) {
  uLongf length = result.size();
  return uncompress(reinterpret_cast<Bytef*>(result.data()), &length,
                    reinterpret_cast<const Bytef*>(packed.data()), packed.size()) == Z_OK &&
         length == result.size();
}

bool unpack_lzma(std::string_view packed, std::string& result) {
  std::uint64_t most_memory = 128 << 20;  // Twice what the strongest preset needs.
  std::size_t read = 0;
  std::size_t written = 0;
  return lzma_stream_buffer_decode(&most_memory, 0, nullptr,
                                   reinterpret_cast<const std::uint8_t*>(packed.data()), &read,
                                   packed.size(), reinterpret_cast<std::uint8_t*>(result.data()),
                                   &written, result.size()) == LZMA_OK &&
         written == result.size();
}

/// An LZ4 block alternates between bytes as they are and a copy of earlier output. One byte gives
/// both lengths; further bytes add to a length that is at its greatest.
bool unpack_lz4(std::string_view packed, std::string& result) {
  std::size_t read = 0;
  std::size_t written = 0;
  const auto next = [&]() -> std::size_t {
    return read < packed.size() ? static_cast<unsigned char>(packed[read++]) : 0;
  };
  const auto extended = [&](std::size_t length) {
    for (std::size_t more = length == 15 ? 255 : 0; more == 255; length += more) more = next();
    return length;
  };
  while (read < packed.size()) {
    const std::size_t lengths = next();
    const std::size_t literal = extended(lengths / 16);
    if (literal > packed.size() - read || literal > result.size() - written) return false;
    written += packed.copy(&result[written], literal, read);
    if ((read += literal) == packed.size()) break;
    std::size_t distance = next();
    distance += 256 * next();
    const std::size_t end = written + extended(lengths % 16) + 4;
    if (distance == 0 || distance > written || end > result.size()) return false;
    for (; written < end; ++written) result[written] = result[written - distance];
  }
  return written == result.size();
}

}  // namespace

std::optional<std::string> decompressed(Compression method, std::string_view packed,
                                        std::size_t size) {
  if (size > best_ratio(method) * packed.size()) return std::nullopt;
  std::string result(size, '\0');
  const bool is_sound = method == Compression::zlib   ? unpack_zlib(packed, result)
                        : method == Compression::lzma ? unpack_lzma(packed, result)
                                                      : unpack_lz4(packed, result);
  return is_sound ? std::optional(std::move(result)) : std::nullopt;
}

}  // namespace whittle
