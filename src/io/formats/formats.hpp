// The readers of mesh files. Each runs on one rank. The cells are the elements of the highest
// dimension, and nodes that they do not use are dropped.
#pragma once

#include <string>

#include "io/formats/pieces.hpp"
#include "mesh/mesh_data.hpp"

namespace whittle {

/// By the file's extension.
MeshData read_mesh_file(const std::string& path);

/// Formats 2, 4.0 and 4.1, text or binary.
MeshData read_gmsh(const std::string& path);
MeshData read_dolfin_xml(const std::string& path);
MeshData read_exodus(const std::string& path);

/// A .vtu or a .pvtu file.
std::vector<Piece> read_vtu(const std::string& path, Contents contents);
std::vector<Piece> read_xdmf(const std::string& path, Contents contents);

/// By the file's extension; nothing unless it is one of those.
std::optional<std::vector<Piece>> read_pieces(const std::string& path, Contents contents);

std::vector<std::string> piece_files_of_pvtu(const std::string& path);

/// The XML, HDF5 and binary files that make up an XDMF file.
std::vector<std::string> files_of_xdmf(const std::string& path);

/// The path, and those of the files that it refers to.
std::vector<std::string> files_of_input(const std::string& path);

}  // namespace whittle
