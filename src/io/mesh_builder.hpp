#pragma once

#include <map>
#include <unordered_map>

#include "mesh/mesh_data.hpp"

namespace whittle {

/// Collects a file's nodes and elements of any dimension, and makes a mesh of them.
class MeshBuilder {
 public:
  /// False if the tag is taken.
  bool add_node(std::int64_t tag, const Point& point);

  /// The index to use as a corner; `no_vertex` if there is no such node.
  PetscInt node(std::int64_t tag) const;

  void add_simplex(int dimension, const Corners& corners, const std::vector<int>& groups);
  void name_group(int dimension, int number, std::string name);

  /// The highest of any simplex so far.
  int dimension() const;

  /// The simplices of the highest dimension, each once, with the nodes that they use.
  MeshData build() &&;

 private:
  MeshData mesh_;
  std::unordered_map<std::int64_t, PetscInt> irregular_tags_;  ///< Those that are not index + 1.
  std::array<std::vector<Corners>, 4> simplices_;
  std::map<std::pair<int, int>, Group> groups_;
};

}  // namespace whittle
