#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace whittle {

enum class Compression { zlib, lzma, lz4 };

/// Nothing if the data are damaged or do not unpack to exactly `size` bytes. A size that the method
/// cannot reach from so few bytes is refused before any memory is taken.
std::optional<std::string> decompressed(Compression method, std::string_view packed,
                                        std::size_t size);

}  // namespace whittle
