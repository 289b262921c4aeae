#pragma once

#include <map>
#include <optional>

#include "io/formats/mesh_builder.hpp"

namespace whittle {

/// The type with this number in Gmsh's manual.
inline std::optional<ElementType> gmsh_element_type(int number) {
  static const std::map<int, ElementType> types{
      {1, {1, 2, 2}},   {2, {2, 3, 3}},   {3, {2, 4, 4}},   {4, {3, 4, 4}},   {5, {3, 8, 8}},
      {6, {3, 6, 6}},   {7, {3, 5, 5}},   {8, {1, 2, 3}},   {9, {2, 3, 6}},   {10, {2, 4, 9}},
      {11, {3, 4, 10}}, {12, {3, 8, 27}}, {13, {3, 6, 18}}, {14, {3, 5, 14}}, {15, {0, 1, 1}},
      {16, {2, 4, 8}},  {17, {3, 8, 20}}, {18, {3, 6, 15}}, {19, {3, 5, 13}}, {20, {2, 3, 9}},
      {21, {2, 3, 10}}, {22, {2, 3, 12}}, {23, {2, 3, 15}}, {24, {2, 3, 15}}, {25, {2, 3, 21}},
      {26, {1, 2, 4}},  {27, {1, 2, 5}},  {28, {1, 2, 6}},  {29, {3, 4, 20}}, {30, {3, 4, 35}},
      {31, {3, 4, 56}}, {36, {2, 4, 16}}, {37, {2, 4, 25}}, {38, {2, 4, 36}}, {90, {3, 6, 40}},
      {91, {3, 6, 75}}, {92, {3, 8, 64}}, {93, {3, 8, 125}}};
  const auto found = types.find(number);
  return found != types.end() ? std::optional(found->second) : std::nullopt;
}

}  // namespace whittle
