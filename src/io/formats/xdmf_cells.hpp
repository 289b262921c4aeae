#pragma once

#include "io/formats/pieces.hpp"
#include "io/formats/xdmf_document.hpp"

namespace whittle {

/// The points that a Geometry lists.
std::vector<Point> xdmf_points(const XdmfDocument& document, pugi::xml_node geometry);

/// The one type of a Topology's cells, unless they are mixed, or are polylines of several segments.
std::optional<ElementType> xdmf_uniform_type(pugi::xml_node topology);

/// Adds a Topology's cells to a piece that has its points. `labels` is empty, or has one for each.
void add_xdmf_cells(const XdmfDocument& document, pugi::xml_node topology,
                    const std::vector<double>& labels, Piece& piece);

}  // namespace whittle
