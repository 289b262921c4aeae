// What the formats that store a mesh as arrays share. Their nodes are tagged from 0.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/formats/mesh_builder.hpp"

namespace whittle {

/// No file can hold more numbers than this times its size, however well it is compressed.
inline constexpr std::size_t most_numbers_per_byte = 256;

[[noreturn]] void refuse_file(const std::string& path, const std::string& cause);

/// Numbers with white space between them.
std::vector<double> numbers_in(const std::string& path, std::string_view text);

/// The nearest integer, or -1 for what is no index.
std::int64_t as_index(double number);

/// From a name such as "Triangle", "Tet_10", "HEX8" or "quadrilateral". Without `nodes`, the name
/// tells them.
std::optional<ElementType> element_named(const std::string& name, int nodes = 0);

/// Whether other programs use this name for an array of cell labels.
bool is_label_array(const std::string& name);

}  // namespace whittle
