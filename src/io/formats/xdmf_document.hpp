// The XML of an XDMF file, in which an element may stand for another by a Reference or an XInclude.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "io/formats/xml.hpp"

namespace whittle {

class XdmfDocument {
 public:
  /// How deep grids may nest, and how long a chain of references may be.
  static constexpr int most_nesting = 32;

  explicit XdmfDocument(std::string path);

  const std::string& path() const { return path_; }
  pugi::xml_node root() const { return root_; }

  /// The children of this name, with whatever they refer to or include in their place.
  std::vector<pugi::xml_node> children(pugi::xml_node parent, const std::string& name) const;

  /// The first of them, or a null node.
  pugi::xml_node child(pugi::xml_node parent, const std::string& name) const;

  /// An element's text, with an entity at its start spelt out. PETSc names its HDF5 file so.
  static std::string text_of(pugi::xml_node node);

  /// The XML files that have been read so far.
  std::vector<std::string> files() const;

  /// Every DataItem in those files that is no reference.
  std::vector<pugi::xml_node> data_items() const;

 private:
  pugi::xml_node load(const std::string& path) const;
  const std::vector<pugi::xml_node>& selected(pugi::xml_node document,
                                              const std::string& xpath) const;
  const std::vector<pugi::xml_node>& included(pugi::xml_node include) const;
  pugi::xml_node referred_to(pugi::xml_node node) const;

  std::string path_;
  mutable std::map<std::string, pugi::xml_document> documents_;
  /// Each step of a time series repeats the same searches.
  mutable std::map<std::pair<pugi::xml_node, std::string>, std::vector<pugi::xml_node>> selections_;
  pugi::xml_node root_;
};

/// Of a Grid, Topology, Geometry or Attribute, in lower case.
std::string xdmf_type_of(pugi::xml_node node, const char* otherwise);

}  // namespace whittle
