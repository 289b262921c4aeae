#pragma once

#include <petscdm.h>

#include <optional>
#include <string>

#include "mesh/coefficients.hpp"
#include "mesh/facets.hpp"
#include "petsc/error.hpp"
#include "whittle/field.hpp"

namespace whittle {

/// A Field, what it is called in messages, and the values that it may take.
struct NamedField {
  Field field;
  std::string name;
  Sign sign = Sign::any;
  int component = 0;  ///< Among a file's columns.
  int components = 1;
};

struct MeshValues;

/// Evaluates Fields on a DM's mesh. Collective; a value that is not allowed is an InputError.
class FieldReader {
 public:
  FieldReader(DM dm, const Mesh& mesh) : dm_(dm), mesh_(mesh) {}

  /// For each owned vertex.
  std::vector<double> at_vertices(const NamedField& field) const;
  PerCell<double> at_cells(const NamedField& field) const;

  /// The values as they are given, one for each given cell, if the field is by cell or by label.
  std::optional<std::vector<double>> on_given_cells(const NamedField& field) const;

  /// NaN for the facets that a field by label leaves out.
  std::vector<double> at_facets(const NamedField& field,
                                const std::vector<BoundaryFacet>& facets) const;

 private:
  template <class Place>
  std::vector<double> sampled(const NamedField& field, std::size_t count, const Place& place) const;
  MeshValues as_given(const NamedField& field) const;
  std::vector<double> labelled_cells(const NamedField& field) const;
  std::vector<double> checked(const NamedField& field, std::vector<double> values) const;

  DM dm_;
  const Mesh& mesh_;
};

}  // namespace whittle
