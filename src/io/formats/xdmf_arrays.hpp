// The arrays of an XDMF file, which are in HDF5 files, in binary files or in the XML itself.
#pragma once

#include <optional>

#include "io/formats/xdmf_document.hpp"

namespace whittle {

/// The numbers of a DataItem.
std::vector<double> xdmf_numbers(const XdmfDocument& document, pugi::xml_node item);

/// One of `parts` runs of whole rows, of an HDF5 array with `width` numbers to a row. Nothing for
/// an array of another kind.
std::optional<std::vector<double>> xdmf_share_of(const XdmfDocument& document, pugi::xml_node item,
                                                 int width, int part, int parts);

/// The file that holds a DataItem's numbers, unless they are in the XML.
std::optional<std::string> heavy_file_of(const XdmfDocument& document, pugi::xml_node item);

}  // namespace whittle
