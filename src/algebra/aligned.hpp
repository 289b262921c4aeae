#pragma once

#include <cstddef>

namespace whittle {

/// Starts at a cache line, and is on huge pages if it is large. std::free() releases it.
void* allocate_aligned(std::size_t bytes);

}  // namespace whittle
