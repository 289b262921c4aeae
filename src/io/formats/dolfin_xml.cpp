#include <zlib.h>

#include <memory>

#include "io/files.hpp"
#include "io/formats/arrays.hpp"
#include "io/formats/formats.hpp"
#include "io/formats/xml.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

std::string read_maybe_compressed(const std::string& path) {
  std::string text = read_file(path);
  if (extension_of(path) != ".gz") return text;
  const std::size_t most = most_numbers_per_byte * text.size();
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(gzopen(path.c_str(), "rb"), &gzclose);
  std::array<char, 1 << 16> chunk{};
  text.clear();
  for (int count = 1; count > 0; text.append(chunk.data(), count)) {
    count = file ? gzread(file.get(), chunk.data(), chunk.size()) : -1;
    if (count < 0 || text.size() > most) refuse_file(path, "the compressed data are damaged");
  }
  return text;
}

template <class Number>
Number attribute(const std::string& path, pugi::xml_node node, const std::string& name,
                 const char* otherwise = "") {
  const std::optional<Number> number =
      parse_number<Number>(trim(node.attribute(name.c_str()).as_string(otherwise)));
  if (number) return *number;
  refuse_file(path, "the <" + std::string(node.name()) + "> at byte " +
                        std::to_string(node.offset_debug()) + " has no number " + name);
}

}  // namespace

MeshData read_dolfin_xml(const std::string& path) {
  const pugi::xml_document document = parse_xml(path, read_maybe_compressed(path));
  const pugi::xml_node mesh = document.child("dolfin").child("mesh");
  const std::optional<ElementType> type = element_named(mesh.attribute("celltype").value());
  if (!type || type->nodes != type->corners)
    refuse_file(path, "this is not a DOLFIN mesh, which has <dolfin><mesh celltype=...>");

  MeshBuilder builder(quote_path(path));
  for (const pugi::xml_node vertex : mesh.child("vertices").children("vertex")) {
    builder.add_node(
        attribute<std::int64_t>(path, vertex, "index"),
        {attribute<double>(path, vertex, "x"), attribute<double>(path, vertex, "y", "0"),
         attribute<double>(path, vertex, "z", "0")});
  }
  std::map<std::int64_t, std::array<std::int64_t, 8>> cells;
  for (const pugi::xml_node cell : mesh.child("cells").children()) {
    std::array<std::int64_t, 8>& tags = cells[attribute<std::int64_t>(path, cell, "index")];
    for (int i = 0; i < type->corners; ++i)
      tags[i] = attribute<std::int64_t>(path, cell, "v" + std::to_string(i));
    // DOLFIN numbers a box's corners along each axis in turn.
    for (int i = 2; type->corners > type->dimension + 1 && i < type->corners; i += 4)
      std::swap(tags[i], tags[i + 1]);
    builder.add_element(*type, tags.data());
  }
  for (const char* name : {"vertices", "cells"}) {
    const auto listed = std::distance(mesh.child(name).begin(), mesh.child(name).end());
    if (attribute<std::int64_t>(path, mesh.child(name), "size") == listed) continue;
    refuse_file(path, "it has " + std::to_string(listed) + " " + name +
                          ", which is not the size in <" + name + ">");
  }

  for (const pugi::xml_node markers : mesh.child("domains").children("mesh_value_collection")) {
    const int missing = type->dimension - attribute<int>(path, markers, "dim") % 4;
    if (missing != 0 && (missing != 1 || type->corners != type->dimension + 1)) continue;
    for (const pugi::xml_node marker : markers.children("value")) {
      std::array<std::int64_t, 8> tags = cells[attribute<std::int64_t>(path, marker, "cell_index")];
      // Facet i lies opposite the corner with the i-th least index, but in 1D it is that corner.
      if (missing == 1) {
        std::stable_sort(tags.begin(), tags.begin() + type->corners);
        std::swap(tags[attribute<unsigned>(path, marker, "local_entity") % type->corners],
                  tags[type->dimension == 1 ? 0 : type->corners - 1]);
      }
      builder.add_element(
          {type->dimension - missing, type->corners - missing, type->corners - missing},
          tags.data(), {attribute<int>(path, marker, "value")});
    }
  }
  return std::move(builder).build();
}

}  // namespace whittle
