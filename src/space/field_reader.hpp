#pragma once

#include <petscdm.h>

#include <optional>
#include <string>

#include "mesh/coefficients.hpp"
#include "mesh/facets.hpp"
#include "space/named_field.hpp"

namespace whittle {

struct MeshValues;

/// Evaluates Fields on a DM's mesh. Collective; a value that is not allowed is an InputError.
class FieldReader {
 public:
  /// Gives nothing for a vector that it does not know, which must then be on the mesh itself.
  using VectorReader = std::function<std::optional<MeshValues>(Vec)>;

  FieldReader(DM dm, const Mesh& mesh, VectorReader read_vector = {})
      : dm_(dm), mesh_(mesh), read_vector_(std::move(read_vector)) {}

  /// For each owned vertex.
  std::vector<double> at_vertices(const NamedField& field) const;
  PerCell<double> at_cells(const NamedField& field) const;

  /// The values as they are given, one for each given cell, if the field is by cell or by label.
  std::optional<std::vector<double>> on_given_cells(const NamedField& field) const;

  /// NaN for the facets that a field by label leaves out.
  std::vector<double> at_facets(const NamedField& field,
                                const std::vector<BoundaryFacet>& facets) const;

 private:
  MeshValues as_given(const NamedField& field) const;
  std::vector<double> labelled_cells(const NamedField& field) const;

  DM dm_;
  const Mesh& mesh_;
  VectorReader read_vector_;
};

}  // namespace whittle
