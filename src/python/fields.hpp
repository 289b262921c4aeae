#pragma once

#include <map>
#include <string>
#include <vector>

#include "python/bindings.hpp"
#include "whittle/parameters.hpp"

namespace whittle {

/// By their names. Each component is a number, a function of a point, or an array.
using Fields = std::map<std::string, std::vector<py::object>>;

/// Makes the library's fields, and owns their vectors. It and the caller's functions must outlive
/// the fields' use.
class FieldStore {
 public:
  explicit FieldStore(MPI_Comm comm) : comm_(comm) {}

  /// Collective.
  Field field_from(py::handle value) {
    if (py::isinstance<py::float_>(value)) return value.cast<double>();
    if (py::isinstance<py::function>(value)) {
      return Field::Function([value](const Point& point) {
        return value(Array(count_of(point), point.data())).cast<double>();
      });
    }
    const std::vector<double> entries = entries_of(value.cast<Array>());
    check(VecCreateMPI(comm_, count_of(entries), PETSC_DETERMINE, vectors_.emplace_back().put()));
    set_values(vectors_.back(), entries);
    return vectors_.back().get();
  }

  /// Collective. With the fields put in, and deaf to PETSc's options.
  PriorParameters filled(PriorParameters parameters, const Fields& fields) {
    const std::map<std::string, Field*> scalars{{"sigma", &parameters.sigma},
                                                {"range", &parameters.range},
                                                {"mean", &parameters.mean},
                                                {"beta", &parameters.beta}};
    const std::map<std::string, std::vector<Field>*> lists{{"theta", &parameters.theta},
                                                           {"ranges", &parameters.ranges},
                                                           {"angles", &parameters.angles}};
    for (const auto& [name, components] : fields) {
      for (const py::object& component : components) {
        Field& field = scalars.count(name) > 0 ? *scalars.at(name) : lists.at(name)->emplace_back();
        field = field_from(component);
      }
    }
    parameters.read_options = false;
    return parameters;
  }

 private:
  MPI_Comm comm_;
  std::vector<Handle<Vec>> vectors_;
};

}  // namespace whittle
