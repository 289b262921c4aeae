// The XML of XDMF 2 and 3, and its arrays, which are in HDF5 files or in the XML itself.
#pragma once

#include "io/formats/arrays.hpp"

namespace whittle {

class XdmfFile {
 public:
  explicit XdmfFile(const std::string& path);

  /// The first that has a Topology and a Geometry.
  pugi::xml_node grid() const;

  /// The grid's attribute that labels its cells, if it has one.
  pugi::xml_node label_array() const;

  /// The attributes of any grid that give a number to each "Node", or to each "Cell".
  std::vector<pugi::xml_node> scalar_attributes(const std::string& centre) const;

  std::vector<double> numbers(pugi::xml_node item) const;

  /// One of `parts` runs of whole rows, of an HDF5 array with `width` numbers to a row. Nothing
  /// for an array of another kind.
  std::optional<std::vector<double>> share_of(pugi::xml_node item, int width, int part,
                                              int parts) const;

  /// The HDF5 files that it refers to.
  std::vector<std::string> heavy_files() const;

 private:
  struct Dataset {
    std::string path;
    std::string name;
  };

  std::optional<Dataset> dataset_of(pugi::xml_node item) const;
  bool has_dimensions_for(pugi::xml_node item, std::size_t count) const;
  pugi::xml_node resolved(pugi::xml_node item) const;
  std::string with_entities(const std::string& text) const;

  std::string path_;
  pugi::xml_document document_;
};

/// Of a Topology, Geometry or Attribute, in lower case.
std::string xdmf_type_of(pugi::xml_node node, const char* otherwise);

}  // namespace whittle
