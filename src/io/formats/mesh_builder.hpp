#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <unordered_map>

#include "mesh/mesh_data.hpp"

namespace whittle {

/// In every format the corners come before the other nodes.
struct ElementType {
  int dimension;
  int corners;
  int nodes;
};

/// Collects a file's nodes and elements of any dimension, and makes a mesh of them.
class MeshBuilder {
 public:
  /// Throws an InputError with this cause, and the place that the reader has reached.
  using Fail = std::function<void(const std::string& cause)>;

  /// `source` names the file in messages.
  explicit MeshBuilder(std::string source, Fail fail = {});

  void add_node(std::int64_t tag, const Point& point);

  /// `tags` has the type's corners, and perhaps more.
  void add_element(const ElementType& type, const std::int64_t* tags,
                   const std::vector<int>& groups = {});
  void name_group(int dimension, int number, std::string name);

  /// Makes two nodes one unknown, as on the two sides of a periodic mesh.
  void identify(std::int64_t first, std::int64_t second);

  /// For a file of several pieces or grids, each of which repeats the nodes that it shares.
  void mark_as_pieces() { in_pieces_ = true; }

  /// The elements of the highest dimension, each once, with the nodes that they use. They are
  /// mended as io/mending.hpp says.
  MeshData build() &&;

  [[noreturn]] void fail(const std::string& cause) const;

 private:
  PetscInt find(std::int64_t tag) const;
  PetscInt node(std::int64_t tag) const;

  std::string source_;
  Fail fail_;
  MeshData mesh_;
  std::unordered_map<std::int64_t, PetscInt>
      irregular_tags_;  ///< Those that do not count up from the first.
  std::array<std::vector<Polytope>, 4> elements_;
  std::map<std::pair<int, int>, Group> groups_;
  bool has_curved_cells_ = false;
  bool in_pieces_ = false;
};

}  // namespace whittle
