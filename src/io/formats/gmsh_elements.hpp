#pragma once

#include <optional>

#include "io/formats/mesh_builder.hpp"

namespace whittle {

/// The type with this number in Gmsh, of any order that it can write.
std::optional<ElementType> gmsh_element_type(int number);

}  // namespace whittle
