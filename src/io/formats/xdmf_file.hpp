// The grids of XDMF 2 and 3, and which of them make up the mesh.
#pragma once

#include "io/formats/xdmf_document.hpp"

namespace whittle {

/// A uniform grid, by its elements.
struct XdmfGrid {
  std::string name;
  pugi::xml_node topology;
  pugi::xml_node geometry;
  std::vector<pugi::xml_node> attributes;
  bool is_time_step = false;

  /// The attributes that give a number to each "node", or to each "cell".
  std::vector<pugi::xml_node> scalars(const std::string& centre) const;

  /// The attribute whose name says that it labels the cells, if there is one.
  pugi::xml_node label_array() const;
};

struct XdmfFile {
  enum class Steps { first, all };

  XdmfFile(const std::string& path, Steps steps);

  /// Whether two Geometry or Topology elements name the same arrays.
  bool is_same(pugi::xml_node first, pugi::xml_node second) const;

  /// Those of every grid.
  std::vector<pugi::xml_node> all_scalars(const std::string& centre) const;

  XdmfDocument document;

  /// The first grid, or the grids of the first spatial collection.
  std::vector<XdmfGrid> mesh;

  /// The others, which may add fields or labels to it.
  std::vector<XdmfGrid> further;
};

}  // namespace whittle
