#pragma once

#include <string>
#include <vector>

#include "algebra/point.hpp"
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

  /// Whether it is a list of values, as opposed to a number or a function.
  bool is_listed() const;

  /// Collective. Gives the values back, or throws an InputError if one is not allowed.
  std::vector<double> checked(MPI_Comm comm, std::vector<double> values) const;

  /// Collective. A number or a function, at `count` places.
  std::vector<double> sampled(MPI_Comm comm, std::size_t count,
                              const std::function<Point(std::size_t)>& place) const;
};

}  // namespace whittle
