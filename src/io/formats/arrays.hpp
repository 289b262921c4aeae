// What the formats that store a mesh as arrays share. Their nodes are tagged from 0.
#pragma once

#include <pugixml.hpp>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/formats/mesh_builder.hpp"
#include "io/table.hpp"

namespace whittle {

/// No file can hold more numbers than this times its size, however well it is compressed.
inline constexpr std::size_t most_numbers_per_byte = 256;

/// A document that is not well formed is an InputError that gives the line.
pugi::xml_document parse_xml(const std::string& path, std::string_view text);

[[noreturn]] void refuse_file(const std::string& path, const std::string& cause);

/// Numbers with white space between them.
std::vector<double> numbers_in(const std::string& path, std::string_view text);

/// The nearest integer, or -1 for what is no index.
std::int64_t as_index(double number);

void add_nodes(MeshBuilder& builder, const std::vector<double>& coordinates, std::size_t per_node);

/// An element whose nodes are the numbers from `first` on.
void add_element(MeshBuilder& builder, const ElementType& type, const std::vector<double>& numbers,
                 std::size_t first, std::optional<double> label = std::nullopt);

/// From a name such as "Triangle", "Tet_10", "HEX8" or "quadrilateral". Without `nodes`, the name
/// tells them.
std::optional<ElementType> element_named(const std::string& name, int nodes = 0);

/// Whether other programs use this name for an array of cell labels.
bool is_label_array(const std::string& name);

void add_column(Table& table, const std::string& name, std::vector<double> values);

}  // namespace whittle
