#pragma once

#include <cstdint>
#include <string>

namespace whittle {

/// A text file in UTF-8, from UTF-8 or UTF-16. If it has a Markdown fence, the lines outside it are
/// left empty, so that the others keep their numbers. A larger file than `most_megabytes` is an
/// InputError, and is not read.
std::string read_text(const std::string& path, std::uintmax_t most_megabytes);

}  // namespace whittle
